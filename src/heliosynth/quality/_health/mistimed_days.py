"""Daily totals under a wrong clock, which moves light between hours but takes none away."""

import numpy as np
import pandas as pd

from heliosynth._types import FloatArray
from heliosynth.quality._codes import LEAST_POSSIBLE_W_M2, Code
from heliosynth.quality._health.bad_values import ceiling_wh_m2
from heliosynth.quality._health.day_grid import delayed, stays_in_its_day


def by_the_stations_clock(
    hours: pd.DataFrame, clear_wh_m2: FloatArray
) -> tuple[pd.DataFrame, FloatArray]:
    """Admit the hours that only a clock fault excludes, and move their clear sky to match.

    Their codes were given against the wrong sun: a true dawn may be night or impossible, and a true
    night missing. They are judged afresh against the sun as the station's clock has it.

    Args:
        hours: Whole days of a validated frame, with the values to total in ``valid_wh_m2``.
        clear_wh_m2: The clear sky of each hour.
    """
    clear = clear_wh_m2.reshape(-1, 24)
    ahead_h = np.nan_to_num(np.fmax.reduce(_by_day(hours["clock_ahead_minutes"]), axis=1)) / 60
    mistimed = _by_day(hours["suspect"] == "clock")
    days = (mistimed & (clear > 0)).any(axis=1) & (ahead_h != 0) & stays_in_its_day(clear, ahead_h)
    clear = delayed(clear, np.where(days, ahead_h, 0))
    admitted = (mistimed & days[:, None]).ravel()
    # The frame shows a blank as 0 where the stamps say night.
    blank = (hours["code"] == Code.NIGHT) & hours["raw_ghi_wh_m2"].isna()
    ghi = hours["ghi_wh_m2"].mask(blank | (hours["ghi_wh_m2"] < LEAST_POSSIBLE_W_M2))
    # Light where even this sun gives none may mean that the day's offset is another.
    spiked = np.repeat(_by_day(admitted & (ghi > ceiling_wh_m2(clear))).any(axis=1), 24)
    judged = hours.assign(
        valid_wh_m2=hours["valid_wh_m2"].mask(admitted, ghi.mask(spiked)),
        suspect=hours["suspect"].mask(admitted, np.where(spiked, "spike", "")),
        flag=hours["flag"].mask(admitted & (hours["flag"] == ""), "clock"),
    )
    return judged, clear.ravel()


def _by_day(values: pd.Series) -> np.ndarray:
    return np.asarray(values).reshape(-1, 24)
