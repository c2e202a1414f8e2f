"""Adapt a satellite's series to a station's record, or else keep the better of the two."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from heliosynth import Record
from heliosynth._arguments import as_record, as_validated, converting, each
from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._short_repr import short_repr
from heliosynth.filling._record_pair import adapt_record, months_covered
from heliosynth.quality import QualitySettings, ValidatedRecord, daily_totals, validate_record


@short_repr
@dataclass(frozen=True)
class StationAdaptation:
    """What ``adapt_station`` decided, with the tables to which the models are then fitted.

    Attributes:
        facts: The ``outcome`` is "adapted", "satellite" if the satellite's series is used alone,
            or "ground" if the station's own record is. An adapted series has the number of
            ``satellite_days``. The other outcomes have the ``reason`` why it was not adapted, the
            ``message`` that tells the user, and the ``ground_months`` that the station covers
            (None if the two were not compared).
        tables: By name. An adapted series has ``daily``, ``scores`` and ``events``. A satellite's
            series alone has ``events``, and ``daily`` or ``monthly``. The outcome "ground" has
            none.
        left_out: For the first two outcomes, why each of those four tables is absent.
        satellite: The satellite's validated series, unless the outcome is "ground".
        ground_years: The measured days to which it was adapted [years], if it was.
        error: For the outcome "ground", the error that a study reports. It is ``NotEnoughData``
            if the data do not allow an adaptation, and a plain ``InputError`` if an input is wrong.
        gap_bias: For an adapted series, ``SiteAdaptation.gap_bias``.
    """

    facts: dict[str, Any]
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    left_out: dict[str, str] = field(default_factory=dict)
    satellite: ValidatedRecord | None = None
    ground_years: float | None = None
    error: InputError | None = None
    gap_bias: pd.DataFrame | None = None


@converting(read_satellite=each(as_record), ground=as_validated)
def adapt_station(
    read_satellite: Callable[[], Record],
    ground: ValidatedRecord | None,
    settings: QualitySettings | None = None,
) -> StationAdaptation:
    """Adapt a satellite's series to a station's record, or else keep the better of the two.

    If the two do not allow an adaptation, a warning says why. The station's own record is then
    kept if it covers as many calendar months as the satellite's series. It is also kept if the
    series cannot be read, or if either input is not what it should be.

    Args:
        read_satellite: A function without arguments that returns the satellite's series. It is
            called here because an ``InputError`` from it is part of the decision.
        ground: The station's validated record, or None if it could not be read.
        settings: How the series is validated and totalled. The ``overrules`` are about the
            station's own sensor, so they are not applied to the satellite's series.

    Returns:
        The decision and its tables.

    Raises:
        InputError: There is no ground record, and the satellite's series cannot be read.
    """
    settings = (settings or QualitySettings()).model_copy(update={"overrules": ()})
    try:
        record = read_satellite()
        record = replace(record, site=ground.site) if ground else record
        satellite = validate_record(record, settings)
    except InputError as error:
        if ground is None:
            raise
        return _keep_ground(error)
    if ground is None:
        unread = NotEnoughData("The station's own record could not be read.")
        return _keep_satellite(satellite, settings, unread, ground_months=0)
    try:
        adaptation = adapt_record(satellite, ground, settings)
    except NotEnoughData as error:
        ground_months = months_covered(ground, settings)
        if ground_months >= max(months_covered(satellite, settings), 1):
            return _keep_ground(error, ground_months)
        return _keep_satellite(satellite, settings, error, ground_months)
    except InputError as error:
        return _keep_ground(error)
    tables = {"daily": adaptation.daily, "scores": adaptation.scores, "events": satellite.events}
    left_out = {"monthly": "The satellite's series has days."}
    years, gaps = adaptation.ground_years, adaptation.gap_bias
    return StationAdaptation(adaptation.facts, tables, left_out, satellite, years, gap_bias=gaps)


def _keep_ground(cause: InputError, ground_months: int | None = None) -> StationAdaptation:
    kept = "the station's own record"
    if ground_months is not None:
        kept += f", which covers {ground_months} calendar months"
    facts = _not_adapted("ground", kept, cause, ground_months)
    return StationAdaptation(facts, error=type(cause)(facts["message"], settings=cause.settings))


def _keep_satellite(
    satellite: ValidatedRecord, settings: QualitySettings, cause: InputError, ground_months: int
) -> StationAdaptation:
    kept = (
        f"the satellite's series alone, as the station covers only {ground_months} calendar months"
    )
    facts = _not_adapted("satellite", kept, cause, ground_months)
    if satellite.resolution == "monthly":
        tables = {"monthly": satellite.frame}
    else:
        source = "reanalysis" if satellite.reanalysis else "satellite"
        tables = {"daily": daily_totals(satellite, settings).assign(source=source)}
    absent = (name for name in ("daily", "scores", "monthly") if name not in tables)
    left_out = dict.fromkeys(absent, facts["message"])
    return StationAdaptation(facts, tables | {"events": satellite.events}, left_out, satellite)


def _not_adapted(
    outcome: str, kept: str, cause: InputError, ground_months: int | None
) -> dict[str, Any]:
    """Return the facts of a series that is not adapted, and warn if the data are the cause."""
    message = f"The satellite's series is not adapted. {cause} The models are fitted to {kept}."
    # A wrong input is reported as a failure, so it needs no warning.
    if isinstance(cause, NotEnoughData):
        warn(message)
    return {
        "outcome": outcome,
        "reason": str(cause),
        "message": message,
        "ground_months": ground_months,
    }
