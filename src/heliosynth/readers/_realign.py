"""Intervals that straddle the UTC grid, shared out onto it."""

import numpy as np
import pandas as pd

from heliosynth._record import TOTAL_COLUMNS
from heliosynth._site import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._sun_course import sunlight

# Hours of true solar time leave a minute uncovered now and then.
_COVERED = 0.96


def realigned(frame: pd.DataFrame, step_s: int, site: Site) -> pd.DataFrame:
    """Return a frame that is indexed by any interval ends as one on the grid of its step.

    Each total is split between the two intervals that it overlaps, radiation in proportion to
    that above the atmosphere, so that sums are kept and night stays dark. A state of the air
    goes to the interval that holds most of its own.
    """
    ends_s = frame.index.to_numpy()
    late_s = ends_s % step_s
    grid_s = np.arange(ends_s[0] - late_s[0], ends_s[-1] + step_s, step_s)
    early = (ends_s - grid_s[0]) // step_s
    # The two shares of every row, one after the other.
    targets = np.concatenate([early, np.minimum(early + 1, len(grid_s) - 1)])
    lengths_s = np.concatenate([step_s - late_s, late_s])
    sun = sunlight(site, np.concatenate([ends_s - step_s, ends_s - late_s]), lengths_s)
    row_sun = np.tile(sun.reshape(2, -1).sum(axis=0), 2)
    by_sun = np.divide(sun, row_sun, out=lengths_s / step_s, where=row_sun > 0)
    lit_s = sunlight(site, grid_s - step_s, step_s)

    def gathered(shares: FloatArray | IntArray, known: FloatArray) -> FloatArray:
        weights = np.where(np.isnan(known), 0, shares)
        return np.bincount(targets, weights, len(grid_s)).astype(float)

    nearest_s = grid_s[early] + step_s * (2 * late_s >= step_s)
    nearest = frame.groupby(nearest_s).last().reindex(grid_s)
    for name in frame.columns.intersection(TOTAL_COLUMNS):
        values = np.tile(frame[name].to_numpy(), 2)
        whole = gathered(lengths_s, values) >= _COVERED * step_s
        if name != "rain_mm":
            # Night is often left empty, and adds nothing to the first and last sunlit interval.
            whole |= gathered(sun, values) > _COVERED * lit_s
        shares = lengths_s / step_s if name == "rain_mm" else by_sun
        nearest[name] = np.where(whole, gathered(values * shares, values), np.nan)
    return nearest.loc[nearest_s[0] : nearest_s[-1]]
