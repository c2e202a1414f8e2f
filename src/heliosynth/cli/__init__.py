"""The ``heliosynth`` command."""

from heliosynth.cli._app import main

__all__ = ["main"]
