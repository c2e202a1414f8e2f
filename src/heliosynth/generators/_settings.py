"""Settings of the daily generators."""

from heliosynth._settings import Settings


class MarkovSettings(Settings):
    """Which Markov libraries are built."""


class GenerateSettings(Settings):
    """Which daily series are generated."""
