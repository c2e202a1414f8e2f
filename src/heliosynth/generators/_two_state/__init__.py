"""Good and bad days as a Markov chain, with their sun and weather. Carvalho and Maciel."""

from heliosynth.generators._two_state.generator import TwoStateModel, from_means, from_record

MODEL = TwoStateModel

__all__ = ["MODEL", "from_means", "from_record"]
