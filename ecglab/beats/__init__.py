"""Beats side by side: each cut out as a row of numbers, and held against those around it."""
