"""The sun's daily course, roughly and quickly: enough to tell a clock and share out hours."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from heliosynth._site import Site
from heliosynth._types import FloatArray, IntArray
from heliosynth.readers._part import Part
from heliosynth.readers._times import DAY_S, HOUR_S
from heliosynth.solar import declination

_SAMPLES = 6
_BLOCK_DAYS = 20
_MOST_BLOCKS = 60
_SLOT_S = 900
_LEAD_STEP_S = 300
# Light below this share of the day's peak counts as dark, which keeps logarithms finite.
_DARK = 0.03
# Air dims a low sun more than a high one.
_AIR_EXPONENT = 1.2


def day_of_year(seconds: IntArray | FloatArray) -> FloatArray:
    """Return the day of the year, to within a day, of seconds from 1970."""
    return seconds / DAY_S % 365.2425 + 1


def sunlight(site: Site, starts_s: IntArray, lengths_s: IntArray | int) -> FloatArray:
    """Return the integral of the zenith angle's cosine [s] over intervals that start in UTC."""
    day = day_of_year(starts_s)
    latitude, sun = np.radians(site.latitude), declination(day)
    level, swing = np.sin(latitude) * np.sin(sun), np.cos(latitude) * np.cos(sun)
    angle = 2 * np.pi * (day - 81) / 364
    equation_of_time_min = 9.87 * np.sin(2 * angle) - 7.53 * np.cos(angle) - 1.5 * np.sin(angle)
    noon_h = 12 - site.require_longitude() / 15 - equation_of_time_min / 60
    from_noon_h = starts_s % DAY_S / HOUR_S - noon_h
    total = np.zeros(starts_s.shape)
    for sample in (np.arange(_SAMPLES) + 0.5) / _SAMPLES:
        hour_angle = (from_noon_h + sample * lengths_s / HOUR_S) * np.pi / 12
        total += np.maximum(level + swing * np.cos(hour_angle), 0)
    return total * lengths_s / _SAMPLES


def stamp_leads_h(parts: Sequence[Part], site: Site) -> FloatArray:
    """Return for each day that tells it by how much a stamp is after its interval's UTC middle.

    The brightest values at each time of day, in a block of days, are slid along the sun's course.
    They are compared as logarithms, so dawn and dusk decide, and afternoon cloud hardly counts.
    """
    lit = [part for part in parts if part.has("ghi")]
    if not lit:
        return np.empty(0)
    clock_s = np.concatenate([part.stamps.clock_s for part in lit])
    rows = pd.DataFrame({"clock_s": clock_s, "ghi": np.concatenate([p.values["ghi"] for p in lit])})
    rows = rows[rows["ghi"] > -99]
    blocks = list(rows.groupby((rows["clock_s"] - clock_s.min()) // (_BLOCK_DAYS * DAY_S)))
    slot_s = max(lit[0].step_s or HOUR_S, _SLOT_S)
    leads_h = []
    for _, block in blocks[:: -(-len(blocks) // _MOST_BLOCKS) or 1]:
        if (lead_h := _block_lead_h(block, site, slot_s)) is not None:
            sunny_s = (block["ghi"] > 0).sum() * (lit[0].step_s or HOUR_S)
            leads_h += [lead_h] * max(1, round(sunny_s / (12 * HOUR_S)))
    return np.array(leads_h)


def _block_lead_h(block: pd.DataFrame, site: Site, slot_s: int) -> float | None:
    # The shift keeps a jittering stamp in one slot.
    of_day_s = (block["clock_s"] + 120) % DAY_S
    slots = block.assign(of_day_s=of_day_s - 120).groupby(of_day_s // slot_s)
    bright = slots["ghi"].quantile(0.85).clip(lower=0).to_numpy()
    if (bright > _DARK * bright.max()).sum() * slot_s < 5 * HOUR_S:
        return None
    # The sun's course at every few minutes of the block's middle day.
    middles_s = int(block["clock_s"].median()) // DAY_S * DAY_S + np.arange(0, DAY_S, _LEAD_STEP_S)
    course = sunlight(site, middles_s - slot_s // 2, slot_s) ** _AIR_EXPONENT
    if not course.any():
        return None
    places = np.rint(slots["of_day_s"].mean().to_numpy() / _LEAD_STEP_S).astype(int)
    expected = course[(places - np.arange(len(course))[:, None]) % len(course)] / course.max()
    misfit = np.log((bright / bright.max() + _DARK) / (expected + _DARK)).var(axis=1)
    if misfit.min() > 0.25 * np.median(misfit):
        return None
    return (float(misfit.argmin()) * _LEAD_STEP_S / HOUR_S + 12) % 24 - 12
