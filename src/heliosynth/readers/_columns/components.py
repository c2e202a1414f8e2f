"""Global radiation from beam and diffuse, for the files of any format that lack it.

A beam that faces the sun needs the sun's height, hence the clock, which is itself told from the
radiation. So a rough sum stands in until the stamps are in UTC.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth._types import FloatArray
from heliosynth.readers._part import Part
from heliosynth.readers._tables.table import MARKS
from heliosynth.readers._time.dates import DAY_S, HOUR_S
from heliosynth.readers._time.steps import day_of_year, with_steps
from heliosynth.solar import declination, sun_over_intervals

# Below this cosine of the zenith angle, a small error of the clock is a large one of H0.
_LEAST_COSINE = 0.12
# A low, a lower and a high sun, as shares of the record's highest cosine.
_LOW, _LOWER, _HIGH = 0.4, 0.7, 0.8
_LEAST_INTERVALS = 5
# The clearness of beam plus diffuse at a low and at a lower sun, against that at a high one. Air
# dims a true sum to under the first pair; a normal beam lifts it over the second, even in haze.
_LEVEL_BELOW, _NORMAL_ABOVE = (0.93, 1.02), (0.95, 1.06)


def has_only_components(part: Part) -> bool:
    return not part.has("ghi") and part.has("dni") and part.has("dhi")


def with_rough_sum(part: Part, site: Site) -> Part:
    """Return a part that lacks global radiation with a sum that can tell its unit and clock."""
    if not has_only_components(part):
        level = part.beam != "normal"
        return replace(part, values=_without_beam(part)) if level else part
    beam, diffuse = _unmarked(part.values["dni"]), _unmarked(part.values["dhi"])
    if part.beam == "horizontal":
        return _with_sum(part, beam + diffuse, normal=False)
    if (with_steps(part)[0].step_s or DAY_S) >= DAY_S:
        raise _no_daily_sum(part)
    clock_s = part.stamps.clock_s
    noon = np.cos(np.radians(site.latitude) - declination(day_of_year(clock_s))).clip(0)
    # The diffuse light rises and sets with the sun, on whichever clock.
    peaks = pd.Series(diffuse).groupby(clock_s // DAY_S).transform("max").to_numpy()
    height = np.divide(diffuse, peaks, out=np.zeros(len(part)), where=peaks > 0).clip(0)
    rough = diffuse + beam * noon * height
    return replace(part, values=part.values | {"ghi": rough}, ghi_is_rough=True)


def with_true_sum(part: Part, site: Site) -> Part:
    """Replace the rough sum of a part that is stamped at the UTC end of each interval."""
    if not part.ghi_is_rough:
        return part
    step = pd.Timedelta(seconds=part.step_s or HOUR_S)
    cosine = sun_over_intervals(site, pd.DatetimeIndex(part.stamps.times), step)["cos_zenith"]
    beam, diffuse = _unmarked(part.values["dni"]), _unmarked(part.values["dhi"])
    normal = part.beam == "normal" or _faces_the_sun(part, beam, diffuse, cosine.to_numpy())
    return _with_sum(part, diffuse + beam * (cosine.to_numpy() if normal else 1), normal=normal)


def _unmarked(values: FloatArray) -> FloatArray:
    """Leave out 9999 and its like, which could not be told once they are in a sum."""
    marked = np.isin(values, MARKS)
    highest = np.nanmax(values[~marked], initial=0)
    return np.where(marked & (values > 1.5 * highest), np.nan, values)


def _with_sum(part: Part, ghi: FloatArray, *, normal: bool) -> Part:
    beam, diffuse = _title(part, "dni"), _title(part, "dhi")
    how = f"{beam} x cos(zenith) + {diffuse}" if normal else f"{beam} + {diffuse}"
    plane = "normal to the sun" if normal else "on the horizontal"
    part.note("ghi", f"computed as {how}, the beam {plane}", "stated" if part.beam else "guessed")
    told = "" if part.beam else f" The sun's course shows the beam to be {plane}."
    warn(f"{part.name} has no global horizontal radiation, so it is computed as {how}.{told}")
    values = part.values if normal else _without_beam(part)
    return replace(part, values=values | {"ghi": ghi}, ghi_is_rough=False)


def _without_beam(part: Part) -> dict[str, FloatArray]:
    """A record keeps the beam only where it is known to be normal to the sun."""
    return {name: values for name, values in part.values.items() if name != "dni"}


def _faces_the_sun(part: Part, beam: FloatArray, diffuse: FloatArray, cosine: FloatArray) -> bool:
    """Tell a beam normal to the sun from one on the horizontal, by its strength at a low sun."""
    lit = (cosine > _LEAST_COSINE) & (beam > 0) & ~np.isnan(diffuse)
    ratios, heights = (beam + diffuse)[lit] / cosine[lit], cosine[lit] / cosine[lit].max(initial=0)
    low, lower, high = ratios[heights < _LOW], ratios[heights < _LOWER], ratios[heights > _HIGH]
    if min(len(lower), len(high)) >= _LEAST_INTERVALS:
        tests = [(lower, _LEVEL_BELOW[1], _NORMAL_ABOVE[1])]
        # In a northern winter, no sun is much lower than that of noon.
        if len(low) >= _LEAST_INTERVALS:
            tests.append((low, _LEVEL_BELOW[0], _NORMAL_ABOVE[0]))
        top = np.quantile(high, 0.9)
        if all(np.quantile(each, 0.9) > above * top for each, _, above in tests):
            return True
        if all(np.quantile(each, 0.9) < below * top for each, below, _ in tests):
            return False
    raise InputError(
        f"{part.name} has no global horizontal radiation, and its beam, {_title(part, 'dni')}, "
        "may be normal to the sun or on the horizontal.",
        ["columns"],
        cure="Name it as dni=NAME for the first, or as bhi=NAME for the second, with "
        f"{named('columns')}.",
    )


def _no_daily_sum(part: Part) -> InputError:
    return InputError(
        f"{part.name} has no global horizontal radiation, and a day's or month's beam normal to "
        "the sun does not give it.",
        ["columns"],
        cure=f"Get hourly values, or the global radiation itself. If {_title(part, 'dni')} is on "
        f"the horizontal, name it with {named('columns', 'bhi=NAME')}.",
    )


def _title(part: Part, variable: str) -> str:
    return f"'{part.reading[variable][0]}'" if variable in part.reading else variable.upper()
