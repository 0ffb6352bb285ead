"""Reading the sheets that an instructor brings: worksheets, gradebooks and class lists."""
