"""What was read from a plain table's words, held against the sun.

A misread column or position is likelier than a sensor that errs in just the same way.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heliosynth import Record, Site
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.readers._part import Part
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._time.steps import sunlight
from heliosynth.solar import daily_h0_wh_m2

_LEAST_DAYS = 10
_LEAST_H0_WH_M2 = 1000.0
# No day at the ground is clearer than this.
_CLEAREST = 0.92
# From one day to the next, even a desert's clearness changes by more.
_CALMEST = 0.004
_LATITUDES = range(-80, 81, 5)


def check_against_sun(record: Record, parts: Sequence[Part], options: ReadOptions) -> None:
    """Refuse a position from a table's notes, or a guessed column, that the values contradict."""
    plain = [part for part in parts if part.reading.get("format", ("", ""))[1] == "guessed"]
    if len(plain) < len(parts) or "ghi_wh_m2" not in record.frame:
        return
    part, days = plain[0], _daily_totals(record)
    if options.latitude is None:
        _check_latitude(part, record.site, days)
    if options.longitude is None and record.resolution in ("hourly", "subhourly"):
        _check_longitude(part, record)
    title, basis = part.reading.get("ghi", ("", ""))
    if basis == "guessed" and title in part.titles and (kind := _other_kind(record, days)):
        raise InputError(
            f"'{title}' in {part.name} does not behave like global horizontal radiation: {kind}.",
            ["columns"],
            cure="Name the right column, or this one to read it all the same, with "
            f"{named('columns', 'ghi=NAME')}.",
        )


def _daily_totals(record: Record) -> pd.Series:
    ghi = record.frame["ghi_wh_m2"].dropna()
    if record.resolution == "monthly":
        return ghi.shift(14, freq="D")
    if record.resolution == "daily":
        return ghi
    local = ghi.index.tz_localize(None) + pd.Timedelta(hours=record.site.utc_offset_h)
    return ghi.groupby(local.floor("D")).sum()


def _clearness(latitude: float, days: pd.Series) -> FloatArray:
    h0 = daily_h0_wh_m2(latitude, days.index.day_of_year)
    return days.to_numpy() / np.maximum(h0, _LEAST_H0_WH_M2)


def _too_clear(latitude: float, days: pd.Series) -> float:
    return float((_clearness(latitude, days) > _CLEAREST).mean())


def _check_latitude(part: Part, site: Site, days: pd.Series) -> None:
    share = _too_clear(site.latitude, days)
    if len(days) < _LEAST_DAYS or share < 0.1:
        return
    problem = (
        f"The latitude in {part.name} is read as {site.latitude:g}, where {share:.0%} of the "
        "days would be brighter than any sky allows."
    )
    cure = f"Suspect that reading before the sensor, and set {named('latitude')}."
    if _too_clear(-site.latitude, days) < share / 10:
        raise InputError(f"{problem} They fit {-site.latitude:g}.", ["latitude"], cure=cure)
    if any(_too_clear(latitude, days) < share / 10 for latitude in _LATITUDES):
        warn(f"{problem} {cure}")


def _check_longitude(part: Part, record: Record) -> None:
    """Refuse a longitude at which the light comes by night, if its other sign corrects that."""
    ghi = record.frame["ghi_wh_m2"].dropna().clip(lower=0)
    ghi = ghi.iloc[:: len(ghi) // 20_000 * 7 + 1]
    step_s, east = int(record.step.total_seconds()), record.site.require_longitude()
    starts_s = ghi.index.as_unit("s").asi8 - step_s
    here, mirrored = (
        ghi[sunlight(Site(record.site.latitude, longitude), starts_s, step_s) == 0].sum()
        for longitude in (east, -east)
    )
    if here > 0.1 * ghi.sum() > 5 * mirrored:
        raise InputError(
            f"The longitude in {part.name} is read as {east:g}, where {here / ghi.sum():.0%} of "
            f"the radiation would come by night. It fits {-east:g}.",
            ["longitude", "time_zone"],
            cure=f"Give the longitude with {named('longitude')}, or else the clock with "
            f"{named('time_zone')}.",
        )


def _other_kind(record: Record, days: pd.Series) -> str | None:
    """Say what the values look like, if it is not the radiation on level ground."""
    latitude = record.site.latitude
    h0 = daily_h0_wh_m2(latitude, days.index.day_of_year)
    days, h0 = days[h0 > _LEAST_H0_WH_M2], h0[h0 > _LEAST_H0_WH_M2]
    if len(days) < _LEAST_DAYS or days.nunique() < len(days) / 4:
        return None
    clearness = _clearness(latitude, days)
    if np.median(clearness) > 0.6 and np.quantile(np.abs(np.diff(clearness)), 0.8) < _CALMEST:
        return "it shows no weather, like that of a clear sky or above the atmosphere"
    winter, summer = h0 <= np.quantile(h0, 0.3), h0 >= np.quantile(h0, 0.7)
    low_sun, high_sun = np.quantile(clearness[winter], 0.9), np.quantile(clearness[summer], 0.9)
    if h0.max() > 1.5 * h0.min() and low_sun > _CLEAREST > high_sun and low_sun > 1.25 * high_sun:
        return (
            f"its winter is too bright for latitude {latitude:g}, as on a tilted plane or at "
            "another latitude"
        )
    return None
