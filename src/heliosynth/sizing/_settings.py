"""Settings of PV sizing."""

from heliosynth._settings import Settings


class SizingSettings(Settings):
    """The stand-alone system that is sized."""
