"""Random streams that do not depend on what else is in the study."""

import hashlib

import numpy as np

from heliosynth._errors import InputError


def seeded_rng(seed: int, *labels: str) -> np.random.Generator:
    """Return the stream for a seed and labels such as (station, method).

    Each set of labels has a stream of its own, so adding a station or a core changes no other.
    """
    if seed < 0:
        raise InputError(f"The seed must be zero or more, not {seed}.")
    digest = hashlib.sha256("\0".join(labels).encode()).digest()
    return np.random.default_rng([seed, int.from_bytes(digest[:16], "little")])
