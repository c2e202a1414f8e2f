"""When each of a station's variables was measured."""

import numpy as np
import pandas as pd

from heliosynth import Record
from heliosynth.readers._time.sun_course import sunlight


def monthly_coverage(record: Record) -> pd.DataFrame:
    """Return the share of each month's intervals that have a value, for each variable.

    Radiation and sunshine count in daylight only, since many stations leave them empty at night.

    Args:
        record: What ``read_record`` returns.

    Returns:
        ``start`` and ``end``, the month's first and last stamp (UTC for hours); ``variable``; and
        ``coverage_pct``, which is NaN for radiation in a month without daylight.
    """
    times = pd.Series(record.frame.index.tz_localize(None))
    present = record.frame.notna().astype("float32")
    if record.resolution in ("hourly", "subhourly"):
        step_s = int(record.step.total_seconds())
        night = sunlight(record.site, record.frame.index.as_unit("s").asi8 - step_s, step_s) == 0
        present.loc[night, present.columns.str.contains("wh_m2|sunshine")] = np.nan
    months = times.to_numpy().astype("datetime64[M]").astype(np.int64)
    spans = times.groupby(months).agg(start="first", end="last")
    table = spans.join(100 * present.groupby(months).mean().astype(float))
    return table.melt(["start", "end"], var_name="variable", value_name="coverage_pct")
