"""Give each row of a record its code and its health verdict."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heliosynth._record import Record
from heliosynth.quality._grouping import HOUR
from heliosynth.quality._limits import GOOD, NIGHT, daily_codes, interval_codes
from heliosynth.quality._settings import QualitySettings
from heliosynth.quality._subhourly import total_to_hours
from heliosynth.quality._validated import ValidatedRecord
from heliosynth.solar._clear_sky import elevation_m, interval_clear_sky_wh_m2
from heliosynth.solar._geometry import daily_h0_wh_m2, monthly_h0_wh_m2
from heliosynth.solar._intervals import sun_over_intervals


def validate_record(
    record: Record, settings: QualitySettings | None = None, neighbours: Sequence[Record] = ()
) -> ValidatedRecord:
    """Apply the BSRN limits and the health checks to a record."""
    settings = settings or QualitySettings()
    site, frame, resolution = record.site, record.frame, record.resolution
    inner = None
    if resolution == "subhourly":
        frame, inner = total_to_hours(record, 5 * settings.max_missing_share)
        resolution = "hourly"
    raw = frame.reindex(columns=["ghi_wh_m2"]).to_numpy(float).ravel()
    if resolution == "hourly":
        sun = sun_over_intervals(site, frame.index, HOUR)
        code = interval_codes(raw, sun, HOUR)
        if inner is not None:
            code = np.where((code == NIGHT) | np.isin(inner, (GOOD, NIGHT)), code, inner)
        extra = {
            "h0_wh_m2": sun["h0_wh_m2"],
            "clear_sky_wh_m2": interval_clear_sky_wh_m2(sun, elevation_m(site)),
        }
    else:
        if resolution == "daily":
            h0 = daily_h0_wh_m2(site.latitude, frame.index.day_of_year)
        else:
            h0 = monthly_h0_wh_m2(site.latitude)[frame.index.month - 1]
        code, extra = daily_codes(raw, h0, elevation_m(site)), {"h0_wh_m2": h0}
    own = pd.DataFrame(
        {
            "ghi_wh_m2": np.where(code == NIGHT, 0.0, raw),
            "code": code,
            "suspect": "",
            "raw_ghi_wh_m2": raw,
            **extra,
        },
        index=frame.index,
    )
    frame = pd.concat([own, frame.drop(columns="ghi_wh_m2", errors="ignore")], axis=1)
    events = pd.DataFrame({"kind": pd.Series(dtype="str")})
    return ValidatedRecord(site, frame, resolution, events, record.typical_year, record.sources)
