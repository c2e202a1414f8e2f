"""Settings of the scoreboard."""

from heliosynth._settings import Settings


class ScoreboardSettings(Settings):
    """How generators are scored."""
