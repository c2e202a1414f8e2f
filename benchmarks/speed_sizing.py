"""The battery balance on Macagnan's grid of designs."""

import numpy as np
from harness import Case, Task, normal_draws

from heliosynth.sizing._balance import loss_of_load
from heliosynth.sizing._curves import GRID_CA, GRID_CB

_DAYS = 365 * 10_000
_DESIGNS = GRID_CA.size * GRID_CB.size


def _balance(size: int) -> Task:
    supply, load = np.random.default_rng(0).uniform(0.1, 1.9, _DAYS * size), np.ones(365)
    return lambda: loss_of_load(supply, load, GRID_CA[:, None], 0.8 * GRID_CB)


CASES = [
    Case(
        "Battery balance, 220 designs × 10,000 years",
        _balance,
        lambda size: normal_draws(_DAYS * size),
        "a draw a design-day",
        target=0.2,
        reference_factor=_DESIGNS,
    )
]
