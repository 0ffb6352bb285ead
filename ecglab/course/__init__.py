"""Lessons and courses: building the notebooks, handing them out and grading them."""
