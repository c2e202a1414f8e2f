"""Single values far above the clear sky."""

import numpy as np

from heliosynth._types import FloatArray
from heliosynth.quality._health._fault import Fault, confidence_of
from heliosynth.quality._health._grid import DayGrid, clusters
from heliosynth.quality._health._repeats import counted

# Bright clouds and snow lift an hour or a day above the clear sky, but not by more than this.
_TIMES_CLEAR_SKY = 1.3
_MARGIN_WH_M2 = {True: 60.0, False: 300.0}  # an hour; a day


def spike_faults(grid: DayGrid, gain: FloatArray) -> list[Fault]:
    """Find spikes, given how much too high the sensor reads on each day."""
    clear = grid.clear.ravel()
    if grid.hourly:  # allow for a clock that is up to half an hour off
        brighter = np.maximum(np.roll(clear, 1), np.roll(clear, -1))
        clear = np.maximum(clear, (clear + brighter) / 2)
    ceiling = _TIMES_CLEAR_SKY * np.repeat(gain, grid.width) * clear + _MARGIN_WH_M2[grid.hourly]
    excess = grid.ghi.ravel() / ceiling
    return [
        Fault(
            "spike",
            "spike",
            found,
            confidence_of(excess[found].max(), 1.0),
            f"the reading is far above the clear sky for {counted(found, grid)}, "
            f"at up to {grid.ghi.flat[found].max():.0f} Wh/m²",
        )
        for found in clusters(np.flatnonzero(excess > 1), 30 * grid.width)
    ]
