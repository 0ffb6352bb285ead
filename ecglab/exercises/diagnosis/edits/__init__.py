"""Small changes to a student's code, each of which undoes one slip and knows how to name it."""
