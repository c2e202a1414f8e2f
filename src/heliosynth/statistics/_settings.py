"""Settings of the statistical stages."""

from heliosynth._settings import Settings


class BoxJenkinsSettings(Settings):
    """How the ARMA model is identified."""


class DistributionSettings(Settings):
    """How distributions are fitted and tested."""
