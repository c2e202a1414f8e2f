"""Settings of hourly series and weather files."""

from typing import Final, Literal

from heliosynth._settings import Settings

DEFAULT_HOURLY_METHOD: Final = "quantile"


class HourlySettings(Settings):
    """Which hourly series and weather files are made."""

    method: Literal["quantile", "tag"] = DEFAULT_HOURLY_METHOD
    """How days are split into hours: by quantiles learned from measured hours, or by TAG."""
