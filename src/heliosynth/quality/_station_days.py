"""A station's daily table, together with where its days come from."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from heliosynth import NotEnoughData, Site
from heliosynth._dated_tables import as_dated
from heliosynth._short_repr import short_repr
from heliosynth._site import as_site
from heliosynth.quality._measured import measured_days

if TYPE_CHECKING:
    import pandas as pd

NOT_MEASURED = "This needs measurements, and the station has only a satellite's estimates."


@short_repr
@dataclass(frozen=True)
class StationDays:
    """A station's daily table, together with where its days come from.

    Attributes:
        site: Where the station is.
        daily: A table of ``daily_totals``, indexed by ``date``. It may hold filled days.
        typical_year: The days are a typical year, pieced together and partly modelled.
        satellite: The days are a satellite's estimates, whether adapted to the site or not.
        ground_years: The length of the measured record to which a satellite's days were adapted
            [years], or None if they were not adapted.
        reanalysis: Those estimates are a weather model's, such as ERA5's, and not a satellite's.
    """

    site: Site
    daily: "pd.DataFrame"
    typical_year: bool = False
    satellite: bool = False
    ground_years: float | None = None
    reanalysis: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "site", as_site(self.site))
        object.__setattr__(self, "daily", as_dated(self.daily))

    def measured(self) -> "pd.DataFrame":
        """Return the measured days, for use as evidence or as a reference.

        Returns:
            ``daily`` with gaps in place of its filled days.

        Raises:
            NotEnoughData: The days are a satellite's.
        """
        if self.satellite:
            raise NotEnoughData(NOT_MEASURED)
        return measured_days(self.daily)
