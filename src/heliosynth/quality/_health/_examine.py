"""Run the health checks, each on what the earlier ones left."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth._types import IntArray
from heliosynth.quality._health._calibration import check_calibration
from heliosynth.quality._health._clock import check_clock
from heliosynth.quality._health._fault import Fault
from heliosynth.quality._health._grid import DayGrid, delayed
from heliosynth.quality._health._position import position_faults
from heliosynth.quality._health._repeats import copied_faults, stuck_faults, zero_faults
from heliosynth.quality._health._spikes import spike_faults


def examine(
    grid: DayGrid, neighbours: Sequence[DayGrid], *, typical_year: bool
) -> tuple[list[Fault], pd.DataFrame]:
    """Return the faults of a record, and the evidence for them day by day."""
    evidence = pd.DataFrame(index=grid.dates)
    if faults := position_faults(grid):
        return faults, evidence
    faults = stuck_faults(grid)
    faults += copied_faults(grid.without(_cells(faults)))
    grid = grid.without(_cells(faults))
    on_time = grid
    if grid.hourly:
        clock = check_clock(grid)
        faults += clock.faults
        evidence["offset_minutes"] = clock.daily_minutes
        evidence["fitted_offset_minutes"] = clock.fitted_minutes
        hours = clock.fitted_minutes / 60
        grid = replace(grid, clear=delayed(grid.clear, np.where(np.abs(hours) > 0.25, hours, 0)))
    zeros = zero_faults(grid)
    faults += zeros
    on_time = on_time.without(_cells(zeros))
    if grid.hourly:
        on_time = replace(on_time, ghi=delayed(on_time.ghi, -np.rint(hours)))
    gain = np.ones(len(grid.dates))
    # A typical year's months come from different years, and often from a model.
    if not typical_year:
        calibration = check_calibration(on_time, neighbours)
        faults += calibration.faults
        evidence["clear_sky_index"] = calibration.daily_index
        evidence["fitted_index"] = calibration.fitted_index
        evidence["reference_index"] = calibration.reference_index
        gain = np.fmax(calibration.fitted_index, 1)
    unexplained = np.ones(grid.ghi.size, dtype=bool)
    unexplained[_cells([fault for fault in faults if fault.correction is None])] = False
    return faults + spike_faults(grid, gain, unexplained), evidence


def _cells(faults: list[Fault]) -> IntArray:
    return np.concatenate([np.zeros(0, dtype=np.int64), *(fault.cells for fault in faults)])
