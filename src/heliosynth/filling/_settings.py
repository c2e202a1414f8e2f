"""Settings of gap filling."""

from heliosynth._settings import Settings


class FillSettings(Settings):
    """How gaps are filled, and how the fillers are tried."""
