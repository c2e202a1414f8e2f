"""Records of plausible weather, and ways to spoil them."""

from dataclasses import replace
from functools import cache

import numpy as np
from station_files import SITE, daily_weather, hourly_weather

from heliosynth import Record
from heliosynth.quality._grouping import local_dates


@cache
def hourly_record(days=365, site=SITE, seed=0, start="2019-01-01"):
    """Return a healthy record. It is shared between tests, so change only copies."""
    return Record(site, hourly_weather(start, days, site, seed), "hourly")


@cache
def daily_record(days=365, site=SITE, seed=0, start="2019-01-01"):
    return Record(site, daily_weather(start, days, site, seed), "daily")


def spoiled(record, first, last, change):
    """Return a copy in which ``change`` gives the GHI between two stamps, from all of it."""
    ghi = record.frame["ghi_wh_m2"]
    values = ghi.copy()
    changed = change(ghi)
    values[first:last] = changed if np.isscalar(changed) else changed[first:last]
    return replace(record, frame=record.frame.assign(ghi_wh_m2=values))


def share_marked(validated, kind, first, last):
    """Return the share of the days between two dates that bear a mark, and that of the others."""
    frame = validated.frame
    dates = frame.index if validated.hourly is None else local_dates(validated.site, frame.index)
    inside = (dates >= first) & (dates <= last)
    others = frame["suspect"][~inside] != ""
    return (frame["suspect"][inside] == kind).mean(), others.mean() if len(others) else 0.0
