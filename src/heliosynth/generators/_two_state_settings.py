"""Settings of the two-state weather generator."""

from heliosynth._settings import Settings


class TwoStateSettings(Settings):
    """Carvalho and Maciel's generator."""
