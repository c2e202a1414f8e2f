"""Run the health checks, each on what the earlier ones left."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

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
    faults += copied_faults(grid.without(faults))
    grid = grid.without(faults)
    ahead_h = np.zeros(len(grid.dates))
    if grid.hourly:
        clock = check_clock(grid)
        faults += clock.faults
        evidence["offset_minutes"] = clock.daily_minutes
        evidence["fitted_offset_minutes"] = clock.fitted_minutes
        ahead_h = np.where(np.abs(clock.fitted_minutes) > 15, clock.fitted_minutes / 60, 0)
    # Single values are judged where they stand, against the sun as the station's clock has it.
    as_stamped = replace(grid, clear=delayed(grid.clear, ahead_h))
    zeros = zero_faults(as_stamped)
    faults += zeros
    gain = np.ones(len(grid.dates))
    # A typical year's months come from different years, and often from a model.
    if not typical_year:
        on_time = replace(grid, ghi=delayed(grid.without(zeros).ghi, -np.rint(ahead_h)))
        found, indices = check_calibration(on_time, neighbours)
        faults += found
        evidence = evidence.assign(**indices)
        gain = np.fmax(indices["hour_fitted_index" if grid.hourly else "day_fitted_index"], 1)
    return faults + spike_faults(as_stamped, gain), evidence
