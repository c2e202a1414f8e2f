"""Souza and others: the tables behind the figures that no other stage computes."""

from collections.abc import Iterator

import pandas as pd

from heliosynth.evaluation._works.sources import WorkSources


def compute(sources: WorkSources) -> Iterator[tuple[str, pd.DataFrame]]:
    yield from ()
