"""The whole, sound days of an hourly record, to learn from or to score against."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth._errors import NotEnoughData
from heliosynth._site import Site
from heliosynth._types import BoolArray, FloatArray
from heliosynth.generators._hourly_sun import SunDays
from heliosynth.quality import GOOD, HOUR, ValidatedRecord, local_dates, whole_local_days
from heliosynth.solar import elevation_m, sun_over_intervals

# Under this H0, the sun is lower than about 4°: loggers often skip such an hour, and its Kt is
# mostly the sensor's offset and the horizon.
DAYLIGHT_H0_WH_M2 = 100.0
_LEAST_DAYS = 60


@dataclass(frozen=True)
class MeasuredDays:
    """Days on which every hour of daylight is sound. Arrays have a row a day, a column an hour."""

    site: Site
    dates: pd.DatetimeIndex
    sun: SunDays
    ghi_wh_m2: FloatArray

    @property
    def kt(self) -> FloatArray:
        h0 = self.sun.h0_wh_m2
        return np.divide(self.ghi_wh_m2, h0, out=np.zeros_like(h0), where=h0 > 0)

    @property
    def daylight(self) -> BoolArray:
        return self.sun.h0_wh_m2 > DAYLIGHT_H0_WH_M2


def measured_days(validated: ValidatedRecord) -> MeasuredDays:
    """Return a record's whole days. An hour of twilight that is not sound counts as dark."""
    site = validated.site
    if validated.hourly is None:
        raise NotEnoughData("The record has no hourly values.")
    hours = validated.hourly.reindex(whole_local_days(site, validated.hourly.index))
    sun = sun_over_intervals(site, hours.index, HOUR)
    sound = (hours["code"] == GOOD) & (hours["suspect"] == "")
    ghi, h0, height = (
        column.to_numpy(dtype=float).reshape(-1, 24)
        for column in (hours["ghi_wh_m2"].where(sound), sun["h0_wh_m2"], sun["cos_zenith"])
    )
    daylight = h0 > DAYLIGHT_H0_WH_M2
    whole = ~(np.isnan(ghi) & daylight).any(axis=1) & ((ghi > 0) & daylight).any(axis=1)
    if whole.sum() < _LEAST_DAYS:
        raise NotEnoughData(
            f"The record has {whole.sum()} days whose hours are all sound; "
            f"{_LEAST_DAYS} are needed."
        )
    return MeasuredDays(
        site,
        local_dates(site, hours.index[::24])[whole],
        SunDays(h0[whole], height[whole], elevation_m(site)),
        np.where((ghi > 0) & (h0 > 0), ghi, 0.0)[whole],
    )
