"""Libraries of Markov transition matrices. Macagnan (1989), section 5.3; Adaro and others."""

from heliosynth.generators._markov.chains import MarkovModel, from_means, from_record

MODEL = MarkovModel

__all__ = ["MODEL", "from_means", "from_record"]
