"""One reader for each kind of file. Their errors are clauses, which ``load`` puts after the file's name."""
