"""One module per subcommand, with ``configure(parser)`` and ``run(options)``.

All are imported to build the help, so each imports its heavy parts inside ``run``.
"""
