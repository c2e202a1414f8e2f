"""The default daily generator: right in each month's distribution, in spells and between years."""

from heliosynth.generators._persistent.estimation import from_means, from_record
from heliosynth.generators._persistent.latent import PersistentModel

MODEL = PersistentModel

__all__ = ["MODEL", "from_means", "from_record"]
