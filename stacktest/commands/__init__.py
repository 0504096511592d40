"""One module per subcommand, with `add_arguments(parser)` and `run(arguments)`.

All are imported at every start, so each imports what it needs inside `run`.
"""
