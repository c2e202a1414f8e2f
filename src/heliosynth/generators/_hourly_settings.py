"""Settings of hourly series and weather files."""

from heliosynth._settings import Settings


class HourlySettings(Settings):
    """Which hourly series and weather files are made."""
