"""Find the periods in which the beam or the diffuse cannot be trusted.

Most faults show only while the sun shines. Under broken cloud, a stalled tracker passes every test
and still loses the beam. The days between two failing days therefore count as faulty too, unless
one of them shows that the sensors agree in sunshine.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from heliosynth._types import BoolArray, FloatArray, IntArray
from heliosynth.quality._components.readings import Readings

# A day fails if its failing rows hold this share of its irradiation, and at least this much.
_FAILING_SHARE, _LEAST_FAILING_WH_M2 = 0.5, 200.0
# A passing row is evidence of working sensors if the beam gives this share of its GHI.
_SUNNY_BEAM_SHARE = 0.4
_LONGEST_PAUSE_DAYS = 14


@dataclass(frozen=True)
class Period:
    """Days that fail in the same way, as masks on the rows of the readings."""

    faulty: BoolArray  # the rows of its failing days, and of the days without evidence among them
    span: BoolArray  # all rows from its first day to its last


def find_periods(
    readings: Readings, days: IntArray, failed: BoolArray, signs: Mapping[str, BoolArray]
) -> list[Period]:
    """Group the failing days.

    Args:
        readings: The daylight rows.
        days: The local day of each row, counted from 0.
        failed: The rows that fail any test of beam or diffuse.
        signs: Ways in which a row can fail. Days that mostly fail in different ways are kept apart.
    """

    def by_day(rows: BoolArray) -> FloatArray:
        return np.asarray(np.bincount(days, readings.weights * rows), dtype=float)

    failing = by_day(failed)
    beam = np.where(np.isnan(readings.dni), readings.ghi - readings.dhi, readings.beam_horizontal)
    sound = by_day(~failed & (beam > _SUNNY_BEAM_SHARE * readings.ghi)) > failing
    bad = np.flatnonzero(
        (failing >= _FAILING_SHARE * by_day(readings.has_component))
        & (failing > _LEAST_FAILING_WH_M2)
    )
    ways = np.argmax([by_day(failed & rows) for rows in signs.values()], axis=0)
    periods, taken = [], np.zeros(len(failing), dtype=bool)
    taken[bad] = True
    for way in np.unique(ways[bad]):
        own = bad[ways[bad] == way]
        for group in np.split(own, np.flatnonzero(np.diff(own) > _LONGEST_PAUSE_DAYS) + 1):
            faulty = np.zeros(len(failing), dtype=bool)
            faulty[group] = True
            for earlier, later in pairwise(group):
                if not sound[earlier + 1 : later].any():
                    faulty[earlier + 1 : later] = ~taken[earlier + 1 : later]
            taken |= faulty
            periods.append(Period(faulty[days], (days >= group[0]) & (days <= group[-1])))
    return periods
