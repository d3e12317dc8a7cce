"""Private: the subcommands of the command line."""
