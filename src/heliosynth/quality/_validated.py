"""What validation returns."""

from dataclasses import dataclass, field

import pandas as pd

from heliosynth._record import Resolution
from heliosynth._site import Site


@dataclass(frozen=True)
class ValidatedRecord:
    """A record with a code and a health verdict on each row.

    Attributes:
        site: Where the station is.
        frame: Indexed as ``Record.frame`` is. ``ghi_wh_m2`` is 0 at night and otherwise the value
            as read, unless it was corrected; ``raw_ghi_wh_m2`` is always the value as read. A row
            is sound if its ``code`` is 9 and its ``suspect`` is empty. ``h0_wh_m2``,
            ``clear_sky_wh_m2`` (hours only) and the station's other measurements follow.
        resolution: "hourly", "daily" or "monthly"; shorter intervals are totalled to hours.
        events: One row for each fault that the health checks found.
        typical_year: The rows are a typical year, pieced together and partly modelled.
        sources: SHA-256 of each input, by name.
        evidence: What the health checks saw on each day; its columns are those of the checks made.
    """

    site: Site
    frame: pd.DataFrame
    resolution: Resolution
    events: pd.DataFrame
    typical_year: bool = False
    sources: dict[str, str] = field(default_factory=dict)
    evidence: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def hourly(self) -> pd.DataFrame | None:
        """The frame of an hourly record; None for a daily or monthly one."""
        return self.frame if self.resolution == "hourly" else None
