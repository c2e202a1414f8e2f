"""Time zones: which a place may keep, and the daylight saving that a file's stamps show."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth._types import BoolArray, IntArray
from heliosynth.readers._time.dates import DAY_S, HOUR_S

# Where clocks are not whole hours from UTC, generously: south, north, west and east [degrees].
_FRACTIONAL_ZONES_H = {
    -9.5: (-11, -7, -141, -138),  # the Marquesas
    -4.5: (0, 13, -74, -59),  # Venezuela, 2007 to 2016
    -3.5: (46, 54, -60, -52),  # Newfoundland
    3.5: (25, 40, 44, 64),  # Iran
    4.5: (25, 40, 44, 75),  # Afghanistan, and Iran's summers
    5.5: (5, 37, 68, 98),  # India and Sri Lanka
    5.75: (26, 31, 80, 89),  # Nepal
    6.5: (-13, 29, 92, 102),  # Myanmar and the Cocos Islands
    9.5: (-39, -10, 129, 142),  # central Australia
    10.5: (-39, -25, 129, 160),  # its summers, and Lord Howe
}
# Civil time runs from this far behind mean solar time to this far ahead, as in western China.
_BEHIND_H, _AHEAD_H = 1.5, 3.3
_JITTER_S = 120


def spell_offset(hours: float) -> str:
    whole, minutes = divmod(round(abs(hours) * 60), 60)
    size = f"{whole}:{minutes:02}" if minutes else str(whole)
    return f"UTC{'-' if hours < 0 else '+'}{size}" if hours else "UTC"


def spell_offsets(offsets_s: IntArray) -> str:
    return " and ".join(spell_offset(offset_s / HOUR_S) for offset_s in np.unique(offsets_s))


def fractional_zones_h(site: Site) -> list[float]:
    return [
        zone_h
        for zone_h, (south, north, west, east) in _FRACTIONAL_ZONES_H.items()
        if south <= site.latitude <= north and west <= site.require_longitude() <= east
    ]


def may_be_civil(offsets_s: IntArray, longitude: float) -> BoolArray:
    """Tell which offsets from UTC a clock at this longitude may have."""
    ahead_h = offsets_s / HOUR_S - longitude / 15
    return (ahead_h >= -_BEHIND_H) & (ahead_h <= _AHEAD_H)


def zone_offsets_s(clock_s: IntArray, zone: float | ZoneInfo) -> IntArray:
    """Return each stamp's offset. Of an hour that is repeated, the first is in summer time."""
    if not isinstance(zone, ZoneInfo):
        return np.full(len(clock_s), round(zone * HOUR_S))
    forward = 1 if clock_s[0] <= clock_s[-1] else -1
    in_turn_s = clock_s[::forward]
    summer = np.append(True, in_turn_s[1:] > np.maximum.accumulate(in_turn_s)[:-1])[::forward]
    local = pd.DatetimeIndex(clock_s.astype("datetime64[s]"))
    if np.mean(summer) < 0.5:
        # Rows in no order show only by their repetition which came first.
        summer = ~local.duplicated(keep="first" if forward > 0 else "last")
    utc = local.tz_localize(zone, ambiguous=summer, nonexistent=pd.Timedelta(hours=1))
    return clock_s - utc.as_unit("s").asi8


@dataclass(frozen=True)
class DaylightSaving:
    """The rule by which a clock is put forward and back."""

    zone: ZoneInfo
    # A stamp that ends an interval may be on the clock of its start, and so change a step later.
    lag_s: int

    def offsets_s(self, clock_s: IntArray) -> IntArray:
        return zone_offsets_s(clock_s - self.lag_s, self.zone)


def shown_daylight_saving(
    clocks_s: Sequence[IntArray], step_s: int, site: Site
) -> DaylightSaving | None:
    """Return the rule of a zone near the site that explains the files' skipped and repeated hours.

    Stamps in an hour that the rule skips count against it.
    """
    jumps_s = np.concatenate([_jumps_s(clock_s, step_s) for clock_s in clocks_s])
    if not jumps_s.size:
        return None
    rules = [
        DaylightSaving(zone, lag_s)
        for lag_s in (0, step_s)
        for zone in zones_changing_on(np.unique((jumps_s + 3 * HOUR_S) // DAY_S), site)
    ]

    merits = [
        np.sum([_merit(rule, c, step_s) for c in clocks_s], axis=0).tolist() for rule in rules
    ]
    return rules[merits.index(max(merits))] if merits and max(merits)[0] > 0 else None


def _merit(rule: DaylightSaving, clock_s: IntArray, step_s: int) -> IntArray:
    """Return the jumps that a rule closes less the rows that it doubles; and less the gaps made."""
    in_turn_s = _oldest_first(clock_s)
    before_s, after_s = np.diff(in_turn_s), np.diff(in_turn_s - rule.offsets_s(in_turn_s))
    changed = before_s != after_s
    closed = changed & (np.abs(after_s - step_s) <= min(_JITTER_S, step_s / 2))
    doubled = changed & (after_s <= 0)
    return np.array([closed.sum() - doubled.sum(), -(changed & ~closed).sum()])


def _oldest_first(clock_s: IntArray) -> IntArray:
    return clock_s if clock_s[0] <= clock_s[-1] else clock_s[::-1]


def _jumps_s(clock_s: IntArray, step_s: int) -> IntArray:
    """Return the stamps at night after which the clock skips or repeats an hour."""
    in_turn_s = _oldest_first(clock_s)
    jumps_s = in_turn_s[:-1][np.abs(np.abs(np.diff(in_turn_s) - step_s) - HOUR_S) <= _JITTER_S]
    return jumps_s[(jumps_s + 3 * HOUR_S) % DAY_S <= 8 * HOUR_S]


def zones_changing_on(days: IntArray, site: Site) -> list[ZoneInfo]:
    """Return a zone for each rule that changes clocks on one of the days, the commonest first."""
    epoch = dt.datetime(1970, 1, 1)
    seasons = np.arange(days[0] - 366, days[-1] + 366, 30)
    around = [epoch + dt.timedelta(int(day), hours=h) for day in days for h in (-12, 12)]
    later = [epoch + dt.timedelta(int(day)) for day in seasons]
    zones: dict[tuple[object, ...], ZoneInfo] = {}
    counts: Counter[tuple[object, ...]] = Counter()
    for zone in map(ZoneInfo, sorted(available_timezones())):
        offset = zone.utcoffset(around[0]) or dt.timedelta()
        offset_s = np.array(offset.total_seconds())
        if site.longitude is not None and not may_be_civil(offset_s, site.longitude):
            continue
        offsets = list(map(zone.utcoffset, around))
        if offsets[::2] != offsets[1::2]:
            rule = (*offsets, *map(zone.utcoffset, later))
            zones.setdefault(rule, zone)
            counts[rule] += 1
    return [zones[rule] for rule, _ in counts.most_common()]
