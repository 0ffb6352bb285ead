"""What grading leaves behind: the sheet of marks, feedback pages and a class summary."""
