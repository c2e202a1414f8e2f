"""Hand a station's stored tables to the function that chooses its climate."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from heliosynth import Site
from heliosynth.output._stage_tables import Paths, StageTables, as_paths, optional_days

if TYPE_CHECKING:
    from heliosynth.generators import StationClimate
    from heliosynth.quality import QualitySettings, StationDays


def stored_climate(
    site: Site,
    row: Mapping[str, Any],
    own_days: "StationDays | None",
    adapted: Paths,
    validated: Paths,
    quality: "QualitySettings | None" = None,
) -> "StationClimate":
    """Read what a study holds of a station, and let ``choose_climate`` make its climate.

    Args:
        site: Where the station is.
        row: The station's row of the sheet, which may hold twelve monthly means.
        own_days: The days of the ``aggregate`` stage, if there are any.
        adapted: The ``adapt`` stage's ``daily``, ``monthly`` and ``events``; it may be empty.
        validated: The ``validate`` stage's record and ``events``; it may be empty.
        quality: The station's settings for totalling days.

    Returns:
        The climate to which the station's models are fitted.
    """
    from heliosynth.generators import choose_climate

    adaptation = StageTables(adapted)
    return choose_climate(
        site,
        adapted_days=optional_days(adapted),
        own_days=own_days,
        adapted_record=adaptation.validated() if "monthly" in adaptation.names else None,
        read_record=StageTables(validated).validated if as_paths(validated) else None,
        monthly_sunshine_h=row.get("monthly_sunshine_h"),
        monthly_kt=row.get("monthly_kt"),
        monthly_ghi_kwh_m2=row.get("monthly_ghi_kwh_m2"),
        satellite=bool(row.get("satellite")),
        quality=quality,
    )
