"""One module per lesson. Each lists its ``EXERCISES``, in the lesson's order."""
