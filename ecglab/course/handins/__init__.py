"""From what a class uploads to one whole notebook for each student."""
