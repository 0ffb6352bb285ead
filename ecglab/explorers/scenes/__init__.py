"""One module per explorer. Each names its ``Scene`` subclass ``SCENE``."""
