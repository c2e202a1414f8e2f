"""The level at which a sound sensor would stand, and how far weather can move a stretch from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.quality._health._levels import Levels, Stretch
from heliosynth.solar._clear_sky import clear_sky_kt, elevation_m, usual_turbidity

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


def expectation(site: Site, by_hours: bool, neighbour_levels: Sequence[float]) -> Expectation:
    """Return what the site's mapped turbidity, and the levels of its neighbours, lead to expect."""
    turbidity = usual_turbidity(site, np.arange(15, 365, 30)).mean()
    usual, typical = (clear_sky_kt(0.75, elevation_m(site), *air) for air in ([turbidity], []))
    haze = float(np.log(usual / typical))
    snow = float(np.interp(abs(site.latitude), [40, 60], [0, 0.05]))
    if by_hours:
        alone = Expectation(haze - 0.01, 0.035, haze - 0.13, max(haze, 0) + 0.085 + snow)
    else:  # in the humid tropics, even the best days have some cloud
        cloud = float(np.interp(abs(site.latitude), [15, 35], [0.06, 0]))
        alone = Expectation(haze - cloud, 0.05, haze - cloud - 0.15, max(haze, 0) + 0.12 + snow)
    sound = [level for level in neighbour_levels if alone.lowest < level < alone.highest]
    if not sound:
        return alone
    # The model has one vote beside the neighbours, who may be off themselves.
    level = float(np.median([alone.level, *sound]))
    if len(sound) == 1:
        return replace(alone, level=level)
    reach = 3 * alone.deviation
    return Expectation(level, 0.8 * alone.deviation, level - reach, level + reach)


def reference_levels(levels: Levels, expected: Expectation) -> tuple[FloatArray, bool]:
    """Return the sound level on each day, and whether a different one is nearly as likely.

    It is the level of one of the record's own stretches: the best by the days that share it, by
    its nearness to the expected level, and by whether the record starts there, as sensors are
    installed calibrated. If even that one is out of bounds, it is the expected level.
    """
    days = np.arange(len(levels.daily))
    parts = levels.stretches
    if not parts:
        return np.full(len(days), expected.level), False
    own = np.array([part.level for part in parts])
    middles = np.array([(part.start + part.stop) / 2 for part in parts])
    weights = np.array([part.days for part in parts]) / sum(part.days for part in parts)
    centre = middles @ weights
    first_year = np.diff(np.minimum(np.cumsum(weights) * levels.years, 1), prepend=0)
    trends = _TRENDS_PER_DAY if levels.years > _YEARS_FOR_A_TREND else np.zeros(1)
    candidates = own - np.outer(trends, middles - centre)  # (trend, stretch), as at the centre
    alike = np.exp(-0.5 * ((candidates[:, :, None] - candidates[:, None]) / _SAME_LEVEL) ** 2)
    surprise = np.minimum(0.5 * ((candidates - expected.level) / expected.deviation) ** 2, 6)
    scores = 2 * np.log(alike @ weights) + alike @ first_year / first_year.sum() - surprise
    # The trend must earn its place by the days that it brings into line, not by the prior.
    trend = (alike @ weights).max(axis=1).argmax()
    best = scores[trend].argmax()
    share = alike[trend, best] * weights
    level = np.average(candidates[trend], weights=share)
    rivals = scores[trend][np.abs(candidates[trend] - level) > 2 * _SAME_LEVEL]
    doubtful = bool((rivals > scores[trend, best] - 1).any())
    if _out_of_bounds(level, parts[best], levels.years, expected):
        return np.full(len(days), expected.level), False
    return level + trends[trend] * (days - centre), doubtful


def least_departure(part: Stretch, years: float, with_neighbours: bool) -> float:
    """Return the least departure from the sound level that counts as a fault in a stretch.

    A stretch may be low for want of clear days: the more so the shorter it is, the rarer its clear
    days are, and the fewer years there are to show what its season is usually like.
    """
    chance = 0.4 * part.spread * np.sqrt(90 / part.days) + part.low_sun_spread
    if part.level > 0:
        return _LEAST_FAULT + 0.6 * chance + 2 / part.days
    weather = chance + 6 / part.days + part.spread * float(np.interp(years, [1, 3], [1.0, 0]))
    return _LEAST_FAULT + weather * (0.6 if with_neighbours else 1)


def _out_of_bounds(level: float, part: Stretch, years: float, expected: Expectation) -> bool:
    """A record of less than a year may have missed the clear season, so its bounds are wider."""
    unseen = max(1 - years, 0)
    doubt = part.low_sun_spread + 1 / (365 * years)
    if level > expected.level:
        return level > expected.highest + doubt + 0.05 * unseen
    return level < expected.lowest - 10 * doubt * unseen - (0.1 + 1.5 * part.spread) * unseen
