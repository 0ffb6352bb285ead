"""Why an answer is wrong. ``explaining.explain`` is the way in, and ``docs/checks.md`` the overview."""
