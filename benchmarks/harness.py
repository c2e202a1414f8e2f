"""A speed case: some work, what it is compared with, and the ratio to stay under."""

import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

Task = Callable[[], object]
_DRAWS_AT_A_TIME = 1_000_000


@dataclass(frozen=True)
class Case:
    """One row of the speed table.

    ``work`` and ``reference`` take a size factor (1 or 10), prepare what they need untimed, and
    return the task to time. The row's ratio is the work's time over the reference's, after the
    reference's is multiplied by ``reference_factor`` (for a reference that times only a sample).
    """

    name: str
    work: Callable[[int], Task]
    reference: Callable[[int], Task]
    reference_name: str
    target: float
    reference_factor: float = 1.0
    scales: bool = True


def normal_draws(count: int) -> Task:
    """Return a task that draws ``count`` standard normal values into a buffer that is reused."""
    rng, buffer = np.random.default_rng(0), np.empty(_DRAWS_AT_A_TIME)

    def draw() -> None:
        for start in range(0, count, _DRAWS_AT_A_TIME):
            rng.standard_normal(out=buffer[: count - start])

    return draw


def python(*arguments: str) -> Task:
    return lambda: subprocess.run([sys.executable, *arguments], capture_output=True, check=True)
