"""Settings of validation and totals."""

from heliosynth._settings import Settings


class QualitySettings(Settings):
    """How records are validated and totalled."""
