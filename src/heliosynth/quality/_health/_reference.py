"""The level at which a sound sensor would stand, and how far weather can move a stretch from it.

The constants were set on 34 stations between 44 S and 53 N; benchmarks/accuracy_health.py
measures what they give.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.quality._health._fault import Confidence
from heliosynth.quality._health._levels import Levels, Stretch
from heliosynth.solar import clear_sky_kt, elevation_m, usual_turbidity

# Cleaner or dirtier air moves the clearest days by up to about 4 % a decade.
_TRENDS_PER_DAY = np.linspace(-0.04, 0.04, 5) / 3652
_YEARS_FOR_A_TREND = 28
_SAME_LEVEL = 0.04
_LEAST_FAULT = 0.07


@dataclass(frozen=True)
class Expectation:
    """The level of sound sensors at a site: its mean, its deviation and its bounds."""

    level: float
    deviation: float
    lowest: float
    highest: float


@dataclass(frozen=True)
class Reference:
    """The sound level on each day, and how sure it is that this is the sound one."""

    daily: FloatArray
    confidence: Confidence


def expectation(site: Site, by_hours: bool, neighbour_levels: Sequence[float]) -> Expectation:
    """Return what the site's mapped turbidity, and the levels of its neighbours, lead to expect."""
    turbidity = usual_turbidity(site, np.arange(15, 365, 30)).mean()
    elevation = elevation_m(site)
    haze = float(np.log(clear_sky_kt(0.75, elevation, turbidity) / clear_sky_kt(0.75, elevation)))
    # Snow brightens the clear sky; in the humid tropics even the best days have some cloud.
    ceiling = max(haze, 0) + _ramp(site.latitude, 40, 60) * 0.05
    if site.longitude is None:  # no map then tells how high or how hazy the site is
        haze, ceiling = -0.02, ceiling + 0.08 * (site.elevation_m is None)
    tropical = 1 - _ramp(site.latitude, 10, 27)
    if by_hours:
        level = haze - 0.01 - 0.02 * tropical
        alone = Expectation(level, 0.035, haze - 0.14 - 0.05 * tropical, ceiling + 0.095)
    else:
        level = haze - 0.06 * tropical
        alone = Expectation(level, 0.05, haze - 0.16 - 0.11 * tropical, ceiling + 0.12)
    sound = [level for level in neighbour_levels if alone.lowest < level < alone.highest]
    # The model has one vote beside the neighbours, who may be off themselves.
    level = float(np.median([alone.level, *sound]))
    if len(sound) < 2:
        return replace(alone, level=level)
    reach = 3 * alone.deviation
    return Expectation(
        level, 0.8 * alone.deviation, level - reach, min(level + reach, alone.highest)
    )


def find_reference(levels: Levels, expected: Expectation) -> Reference:
    """Choose the sound level among those of the record's own stretches.

    The best is shared by many days, is near the expected level, and is where the record starts,
    as sensors are installed calibrated. If it is out of bounds, the expected level replaces it.
    """
    days = np.arange(len(levels.daily))
    parts = levels.stretches
    by_model = Reference(np.full(len(days), expected.level), "medium")
    if not parts:
        return by_model
    middles = np.array([(part.start + part.stop) / 2 for part in parts])
    weights = np.array([part.days for part in parts]) / sum(part.days for part in parts)
    centre = middles @ weights
    own = np.array([part.level for part in parts])
    trends = _TRENDS_PER_DAY if levels.years > _YEARS_FOR_A_TREND else [0.0]
    trend = max(trends, key=lambda slope: (_alike(own - slope * middles) @ weights).max())
    own -= trend * (middles - centre)
    alike = _alike(own)
    first_year = np.diff(np.minimum(np.cumsum(weights) * levels.years, 1), prepend=0)
    surprise = np.minimum(0.5 * ((own - expected.level) / expected.deviation) ** 2, 6)
    scores = 2 * np.log(alike @ weights) + alike @ first_year / first_year.sum() - surprise
    best = scores.argmax()
    level = float(np.average(own, weights=alike[best] * weights))
    if _out_of_bounds(level, parts[best], levels.years, expected):
        return by_model
    contested = (scores[np.abs(own - level) > 2 * _SAME_LEVEL] > scores[best] - 2).any()
    return Reference(level + trend * (days - centre), "low" if contested else "high")


def least_departure(part: Stretch, latitude: float, years: float, with_neighbours: bool) -> float:
    """Return the least departure from the sound level that counts as a fault in a stretch.

    A stretch may be low for want of clear days: the more so the shorter it is and the rarer its
    clear days are. Until a few years show the seasons, a low stretch may also be a rainy season
    and a high one a dry season or snow.
    """
    chance = 0.4 * part.spread * np.sqrt(90 / part.days) + part.low_sun_spread
    seasons_unknown = 1 - _ramp(years, 1.5, 2.5)
    if part.level > 0:
        weather = 0.6 * chance + 2 / part.days + seasons_unknown * 0.05
    else:
        rainy_season = np.interp(part.spread, [0.04, 0.17], [0, 0.27])
        rainy_season *= 1 - 0.7 * _ramp(latitude, 20, 35)
        weather = chance + 5 / part.days + seasons_unknown * rainy_season
    return _LEAST_FAULT + weather * (0.6 if with_neighbours else 1)


def _alike(levels: FloatArray) -> FloatArray:
    return np.exp(-0.5 * ((levels[:, None] - levels) / _SAME_LEVEL) ** 2)


def _out_of_bounds(level: float, part: Stretch, years: float, expected: Expectation) -> bool:
    """A record of less than a year may have missed the clear season, so its bounds are wider."""
    unseen = max(1 - years, 0)
    doubt = part.low_sun_spread + 1 / (365 * years)
    if level > expected.level:
        return level > expected.highest + doubt + 0.05 * unseen
    return level < expected.lowest - doubt - unseen * (10 * doubt + 0.1 + 1.5 * part.spread)


def _ramp(value: float, start: float, end: float) -> float:
    """Return 0 for a magnitude below ``start``, 1 above ``end``, and a straight line between."""
    return float(np.interp(abs(value), [start, end], [0, 1]))
