"""Settings of the replications."""

from heliosynth._settings import Settings


class ReplicationSettings(Settings):
    """The stations and years on which each work is repeated."""
