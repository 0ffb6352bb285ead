"""What each exercise is tried on: one module per lesson, and in it one function per exercise, of the same name."""
