"""One module a command: ``_commands/NAME.py`` defines the function ``NAME``."""
