"""How much of a record is of use: Alvarez (2018), Tables 4.4 and 4.5."""

import numpy as np
import pandas as pd

from heliosynth.quality._grouping import record_dates
from heliosynth.quality._limits import GOOD, IMPOSSIBLE, MISSING, NIGHT, RARE
from heliosynth.quality._validated import ValidatedRecord

DAYTIME_CODES = {"missing": MISSING, "impossible": IMPOSSIBLE, "rare": RARE, "good": GOOD}


def inventory(validated: ValidatedRecord, *, by_year: bool = False) -> pd.DataFrame:
    """Count the rows of each code: in one row, or in one for each ``year``.

    ``days``, ``night``, ``daytime``, ``missing``, ``impossible``, ``rare`` and ``good`` are the
    columns of Table 4.4. ``suspect`` counts the good rows that failed a health check. Each count of
    daytime rows comes with its share of them, as in Table 4.5.
    """
    frame = validated.frame
    hourly = validated.resolution == "hourly"
    dates = record_dates(validated.site, frame) if hourly else frame.index
    codes = frame["code"].to_numpy()
    rows = pd.DataFrame(
        {
            "days": dates.days_in_month
            if validated.resolution == "monthly"
            else ~dates.duplicated(),
            "night": codes == NIGHT,
            "daytime": codes != NIGHT,
            **{name: codes == code for name, code in DAYTIME_CODES.items()},
            "suspect": (codes == GOOD) & (frame["suspect"] != "").to_numpy(),
        }
    )
    if by_year:
        return with_daytime_shares(rows.groupby(np.asarray(dates.year)).sum().rename_axis("year"))
    return with_daytime_shares(rows.sum().to_frame().T)


def with_daytime_shares(counts: pd.DataFrame) -> pd.DataFrame:
    """Add Table 4.5 to the counts of Table 4.4: ``missing_pct`` and so on, of ``daytime``."""
    names = [name for name in (*DAYTIME_CODES, "suspect") if name in counts]
    return counts.join(100 * counts[names].div(counts["daytime"], axis=0).add_suffix("_pct"))
