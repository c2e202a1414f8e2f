"""A station's record beside a satellite's: whether one can be adapted, and else which is better."""

from dataclasses import replace

import numpy as np

from heliosynth._arguments import as_validated, converting
from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._setting_names import named
from heliosynth.filling._adaptation import SiteAdaptation, adapt_to_site
from heliosynth.filling._gap_bias import gap_bias, warn_of_gap_bias
from heliosynth.filling._satellite import NO_CORRECTION, USUAL_CORRECTION
from heliosynth.quality import QualitySettings, ValidatedRecord, daily_totals

# A satellite's days correlate with a pyranometer's by 0.98 at best.
_SAME_SERIES = 0.9999
_LEAST_DAYS_A_MONTH = 15


@converting(satellite=as_validated, ground=as_validated)
def adapt_record(
    satellite: ValidatedRecord, ground: ValidatedRecord, settings: QualitySettings | None = None
) -> SiteAdaptation:
    """Do as ``adapt_to_site`` with two records, once they prove to be what they should be.

    It also warns if the ground record's missing days are duller or brighter than its measured ones.

    Args:
        satellite: The satellite's hours or days, from ``validate_record``.
        ground: The station's.
        settings: ``max_missing_share`` says how much of a day may be missing.

    Raises:
        InputError: The ground record is a satellite's too, or the satellite's is already adapted.
        NotEnoughData: Either has no real days, or they share too few, or disagree too much.
    """
    if ground.satellite:
        raise InputError(
            f"{_name(ground)} is itself a satellite's series, so it cannot correct another. Use "
            f"one of the two alone. If it was measured on the ground, give {named('ground')}.",
            settings=["ground"],
        )
    if satellite.ground_years:
        raise InputError(
            f"{_name(satellite)} is already adapted. Use it alone, or give the original series."
        )
    for whose, record in {"satellite's series": satellite, "ground record": ground}.items():
        if record.typical_year or record.resolution == "monthly":
            kind = "is a typical year" if record.typical_year else "holds monthly means"
            raise NotEnoughData(
                f"The {whose} ({_name(record)}) {kind}, and adaptation compares the two on the "
                "same days. Give its days or hours of real years, or use one of the two alone."
            )
    days = [daily_totals(record, settings) for record in (satellite, ground.as_measured())]
    correction = NO_CORRECTION if satellite.reanalysis else USUAL_CORRECTION
    adaptation = adapt_to_site(days[0], days[1], correction)
    adaptation = replace(adaptation, reanalysis=satellite.reanalysis)
    if days[0]["kt"].corr(days[1]["kt"]) > _SAME_SERIES:
        raise InputError(
            f"The ground record ({_name(ground)}) and the satellite's series ({_name(satellite)}) "
            "have the same days, so they are one series. Check the files and their columns."
        )
    satellite_days, ground_days = (table["kt"].count() for table in days)
    if 2 * satellite_days < ground_days:
        warn(
            f"The satellite's series has {satellite_days:,} days and the ground record "
            f"{ground_days:,}, so it adds little. Check that the two are not swapped."
        )
    try:
        gaps = gap_bias(days[1], {"the satellite's series": days[0]})
    except NotEnoughData:
        return adaptation
    warn_of_gap_bias(gaps)
    return replace(adaptation, gap_bias=gaps)


@converting(record=as_validated)
def months_covered(record: ValidatedRecord, settings: QualitySettings | None = None) -> int:
    """Return how many calendar months have 15 usable days, or a valid monthly mean.

    A ground record that covers as many as a satellite's series gives the better model.

    Args:
        record: From ``validate_record``.
        settings: ``max_missing_share`` says how much of a day may be missing.
    """
    if record.resolution == "monthly":
        return record.frame.index[record.valid].month.nunique()
    months = daily_totals(record.as_measured(), settings)["kt"].dropna().index.month
    return int((np.bincount(months, minlength=1) >= _LEAST_DAYS_A_MONTH).sum())


def _name(record: ValidatedRecord) -> str:
    first, *others = sorted(record.sources) or ["no file"]
    return f"{first} and {len(others)} more" if others else first
