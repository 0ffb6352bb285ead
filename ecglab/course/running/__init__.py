"""Running a hand-in so that one bad cell costs only its own marks."""
