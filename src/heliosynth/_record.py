"""What every reader returns."""

from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from heliosynth._record_wording import reading_in_words
from heliosynth._short_repr import short_repr
from heliosynth._site import Site, as_site

Resolution = Literal["subhourly", "hourly", "daily", "monthly"]

HOUR = pd.Timedelta(hours=1)

# Amounts per interval: they are summed over longer intervals.
TOTAL_COLUMNS = ("ghi_wh_m2", "dhi_wh_m2", "dni_wh_m2", "rain_mm", "sunshine_h")
# States of the air: they are averaged, or their extreme is kept.
STATE_COLUMNS = (
    "temp_air_c",
    "temp_min_c",
    "temp_max_c",
    "temp_dew_c",
    "humidity_pct",
    "humidity_min_pct",
    "humidity_max_pct",
    "pressure_hpa",
    "wind_speed_m_s",
    "wind_gust_m_s",
    "wind_direction_deg",
)
# What heliosynth's own tables say of a row, as 1 or 0: it is an estimate in a gap; or it is among
# the measured days to which a satellite's series was adapted.
MARK_COLUMNS = ("filled", "paired")


@short_repr
@dataclass(frozen=True)
class Record:
    """One station's measurements on a regular grid, in the project's units, not yet validated.

    Attributes:
        site: Where the station is.
        frame: The measurements that the station has, such as ``ghi_wh_m2`` and ``temp_air_c``, with
            NaN for a missing value. Hourly and sub-hourly rows are indexed by ``time``: UTC, at
            the end of the interval. Daily rows are indexed by ``date``, the local day without a
            zone, and monthly rows by the ``date`` of the month's first day, holding means per day.
        resolution: "subhourly", "hourly", "daily" or "monthly".
        typical_year: The rows are a typical year, pieced together and partly modelled.
        sources: SHA-256 of each input, by name.
        reading: How the files were read. Each ``item`` (``format``, a quantity such as ``ghi``,
            ``unit``, ``position``, ``time_zone``, ``stamp``, and a satellite's ``origin``) has its
            ``value``, which for a quantity is its column; its ``basis``, "stated" by the files,
            "given" by the user or "guessed"; and the number of ``files`` that were read so.
        satellite: The irradiation is estimated by satellite or reanalysis, not measured. Declare
            it of a file that does not say so with ``dataclasses.replace(record, satellite=True)``.
        reanalysis: Those estimates are a weather model's, such as ERA5's, and not a satellite's.
    """

    site: Site
    frame: pd.DataFrame
    resolution: Resolution
    typical_year: bool = False
    sources: dict[str, str] = field(default_factory=dict)
    reading: pd.DataFrame = field(default_factory=pd.DataFrame)
    satellite: bool = False
    reanalysis: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "site", as_site(self.site))

    def reading_in_words(self) -> list[str]:
        """Return ``reading`` as a line for each item, such as "Unit: kJ/m2 (guessed)"."""
        return reading_in_words(self.reading)

    @property
    def step(self) -> pd.Timedelta:
        """The interval of a sub-hourly, hourly or daily record."""
        if self.resolution == "subhourly":
            return pd.Timedelta(self.frame.index[1] - self.frame.index[0])
        return pd.Timedelta(hours={"hourly": 1, "daily": 24}[self.resolution])
