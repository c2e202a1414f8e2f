"""A validated record, and what it holds in counts and in sentences."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._arguments import as_daily_table, as_validated, converting
from heliosynth._record import Resolution
from heliosynth._short_repr import short_repr
from heliosynth.quality._codes import CODED_COMPONENTS, FAILING_CODES, Code
from heliosynth.quality._grouping import other_columns, record_dates
from heliosynth.quality._measured import measured_days
from heliosynth.quality._wording import events_in_words, validation_in_words

_DAYTIME_CODES = (Code.MISSING, Code.IMPOSSIBLE, Code.RARE, Code.GOOD)


@short_repr
@dataclass(frozen=True)
class ValidatedRecord:
    """A record with a code and a health verdict on each row.

    Attributes:
        site: Where the station is.
        frame: Indexed as ``Record.frame`` is. ``ghi_wh_m2`` is 0 at night and otherwise the value
            as read, unless it was corrected; ``raw_ghi_wh_m2`` is always the value as read. A row
            is valid if its ``code`` is 9 and its ``suspect`` is empty. ``flag`` names a fault
            of low confidence, which leaves the row valid. Hours also have ``clear_sky_wh_m2``, and
            ``clock_ahead_minutes``, which is 0 unless the clock is suspect. ``h0_wh_m2`` and the
            station's other measurements are there too, and ``filled`` if any row may be.
            ``dni_wh_m2`` and ``dhi_wh_m2`` are as read, and valid if ``dni_code`` or ``dhi_code``
            is 9; ``without_failed_components`` blanks the values that failed.
        resolution: "hourly", "daily" or "monthly"; shorter intervals are totalled to hours.
        events: One row for each fault that the health checks or the tests of beam and diffuse
            found.
        typical_year: The rows are a typical year, pieced together and partly modelled.
        sources: SHA-256 of each input, by name.
        evidence: What the health checks saw on each day; its columns are those of the checks made.
        satellite: The irradiation is estimated by satellite or reanalysis, not measured.
        reanalysis: Those estimates are a weather model's, such as ERA5's, and not a satellite's.
        flags: Each row of the record as it was read, at its own step. It has the mean irradiances,
            such as ``ghi_w_m2``, and a column for each test, such as ``fails_closure``. That is
            true where the row fails, false where it passes or the test does not apply to it, and
            empty throughout if the test was not run. Rows of an hour or less with beam or diffuse
            also have ``zenith_deg``, ``kt``, ``kn``, ``diffuse_fraction`` and ``closure_ratio``,
            as far as their components allow.
        tests: A row for each ``test``: how many rows it ``tested``, how many ``failed``, their
            ``failed_pct``, and the reason if it was ``not_run``.
    """

    site: Site
    frame: pd.DataFrame
    resolution: Resolution
    events: pd.DataFrame
    typical_year: bool = False
    sources: dict[str, str] = field(default_factory=dict)
    evidence: pd.DataFrame = field(default_factory=pd.DataFrame)
    satellite: bool = False
    flags: pd.DataFrame = field(default_factory=pd.DataFrame)
    tests: pd.DataFrame = field(default_factory=pd.DataFrame)
    reanalysis: bool = False

    @property
    def hourly(self) -> pd.DataFrame | None:
        """The frame of an hourly record; None for a daily or monthly one."""
        return self.frame if self.resolution == "hourly" else None

    @property
    def valid(self) -> pd.Series:
        """Whether each row is measured, within the limits and not suspect."""
        return (self.frame["code"] == Code.GOOD) & (self.frame["suspect"] == "") & ~self.filled

    @property
    def filled(self) -> pd.Series:
        """Whether each row holds an estimate in place of a measurement."""
        return self.frame.reindex(columns=["filled"])["filled"] == 1

    @property
    def ground_years(self) -> float | None:
        """For a table of ``heliosynth adapt``, the measured days that it was adapted to [years]."""
        days = self.frame["paired"].sum() if "paired" in self.frame else 0
        return round(float(days) / 365.25, 2) or None

    def as_measured(self) -> "ValidatedRecord":
        """Return the record with gaps in place of its filled values."""
        if "filled" not in self.frame:
            return self
        gaps = self.filled & (self.frame["code"] != Code.NIGHT)
        frame = self.frame.drop(columns="filled").assign(
            ghi_wh_m2=self.frame["ghi_wh_m2"].mask(gaps),
            code=self.frame["code"].mask(gaps, Code.MISSING),
        )
        return replace(self, frame=frame)

    @converting(daily=as_daily_table)
    def summary(self, daily: pd.DataFrame | None = None) -> str:
        """Say how much of each component passes the tests.

        Args:
            daily: The table of ``daily_totals``, to say also how many days are usable.
        """
        return validation_in_words(inventory(self), facts_of(self, daily))

    def event_sentences(self, most: int) -> list[str]:
        """Return the sentences of the longest events, in order of time, and count the others.

        Args:
            most: How many events to spell out.
        """
        return events_in_words(self.events, most)


def facts_of(validated: ValidatedRecord, daily: pd.DataFrame | None) -> dict[str, Any]:
    """Return the facts of ``validation_facts``; those on days only if a daily table is given."""
    facts: dict[str, Any] = {
        "resolution": validated.resolution,
        "other_columns": other_columns(validated.frame),
    }
    if components := _component_shares(validated.frame):
        facts["components"] = components
    if daily is None:
        return facts
    return facts | {
        "days": len(daily),
        "usable_days": int(measured_days(daily)["kt"].count()),
        "suspect_days": int((daily["suspect"] != "").sum()),
        "flagged_days": int((daily["flag"] != "").sum()) if "flag" in daily else 0,
    }


def _component_shares(frame: pd.DataFrame) -> dict[str, dict[str, float]]:
    """Return the shares of the daytime rows in which beam and diffuse pass, fail or are missing."""
    shares = {}
    for name in CODED_COMPONENTS:
        codes = frame[f"{name}_code"].to_numpy() if f"{name}_code" in frame else np.zeros(0)
        if (daytime := codes[codes != Code.NIGHT]).size:
            shares[name] = {
                "good_pct": 100 * float(np.mean(daytime == Code.GOOD)),
                "failed_pct": 100 * float(np.isin(daytime, FAILING_CODES).mean()),
                "missing_pct": 100 * float(np.mean(daytime == Code.MISSING)),
            }
    return shares


@converting(validated=as_validated)
def inventory(validated: ValidatedRecord, *, by_year: bool = False) -> pd.DataFrame:
    """Count the rows of each code, as in Alvarez (2018), Tables 4.4 and 4.5.

    Args:
        validated: What ``validate_record`` returns.
        by_year: Give a row for each ``year`` instead of one in all.

    Returns:
        ``days``, ``night``, ``daytime``, ``missing``, ``impossible``, ``rare`` and ``good``;
        ``suspect``, the good rows that failed a health check; and the last five as shares of
        ``daytime``: ``missing_pct`` and so on.
    """
    validated = validated.as_measured()
    frame = validated.frame
    hourly, monthly = validated.resolution == "hourly", validated.resolution == "monthly"
    dates = record_dates(validated.site, frame) if hourly else frame.index
    codes = frame["code"].to_numpy()
    rows = pd.DataFrame(
        {
            "days": dates.days_in_month if monthly else ~dates.duplicated(),
            "night": codes == Code.NIGHT,
            "daytime": codes != Code.NIGHT,
            **{code.name.lower(): codes == code for code in _DAYTIME_CODES},
            "suspect": (codes == Code.GOOD) & ~validated.valid.to_numpy(),
        }
    )
    years = pd.Index(dates.year, name="year")
    counts = rows.groupby(years).sum() if by_year else rows.sum().to_frame().T
    shares = counts.loc[:, "missing":].div(counts["daytime"], axis=0)
    return counts.join(100 * shares.add_suffix("_pct"))
