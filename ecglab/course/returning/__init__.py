"""Sending marks and feedback back to the platform that the hand-ins came from."""
