"""The `uav-router` command line: its subcommands, their arguments and what they print."""
