"""Measure the health checks on known faults, on healthy records, and on faults put into those.

Run it with HELIOSYNTH_DATA naming the folder of measured records. It takes a few minutes.
Arguments choose among the parts: known, healthy, daily, world, injected.
"""

import os
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import pandas as pd

from heliosynth import Record, Site
from heliosynth._seeds import seeded_rng
from heliosynth.quality import (
    QualitySettings,
    ValidatedRecord,
    daily_totals,
    local_dates,
    validate_record,
)
from heliosynth.readers import ReadOptions, read_record

# Model-labelled from the yearly Kt of the clearest days and the centroid of the day's light.
KNOWN_FAULTS = [
    ("A701", "18 % high", "2016-03-01", "2023-08-31"),
    ("A307", "many times too high", "2006-01-01", "2007-06-30"),
    ("A307", "15 % high", "2010-08-01", "2013-02-28"),
    ("A307", "25 % low", "2013-04-01", "2025-12-31"),
    ("A859", "low throughout", "2020-01-01", "2025-12-31"),
    ("A876", "high throughout", "2020-01-01", "2025-12-31"),
    ("A101", "fading", "2021-01-01", "2025-12-31"),
    ("A807", "timing drifts", "2014-01-01", "2021-12-31"),
    ("A807", "high", "2023-01-01", "2023-12-31"),
    ("A001", "over 40,000 kJ/m²", "2005-01-01", "2005-12-31"),
    ("A001", "over 40,000 kJ/m²", "2008-01-01", "2008-12-31"),
    ("A321", "spikes", "2022-01-01", "2023-12-31"),
    ("A505", "2.5 times too high", "2020-03-01", "2021-12-31"),
    ("A421", "zero", "2011-01-01", "2011-12-31"),
    ("A421", "40 % high", "2016-07-01", "2025-12-31"),
    ("A409", "low throughout", "2015-01-01", "2025-12-31"),
]
HEALTHY = {
    "A001": (2010, 2022),
    "A801": (2007, 2024),
    "A701": (2007, 2015),
    "A101": (2010, 2020),
    "A045": (2020, 2025),
    "A858": (2020, 2025),
    "A875": (2020, 2025),
    "A505": (2023, 2025),
    "A521": (2018, 2025),
    "A713": (2006, 2025),
}
# Records that take the injected faults: savanna, rain forest, coast and subtropics by the hour, ...
HOURLY_HOSTS = {name: HEALTHY[name] for name in ("A001", "A801", "A101", "A045")} | dict.fromkeys(
    ("A201", "A401", "A652"), (2020, 2024)
)
# ... and maritime, alpine, urban, desert and prairie climates by the day.
DAILY_HOSTS = {
    "de_bilt": (1990, 2023),
    "mannheim": (1990, 2011),
    "sion": (1995, 2020),
    "tokyo": (1995, 2018),
    "tabernas": (2001, 2017),
    "maricopa": (1994, 2020),
    "carrington": (2006, 2016),
}
# De Bilt's hours played no part in setting the checks' constants.
HELD_OUT = "knmi_uurgeg/uurgeg_260_2011-2020.zip"
TRIALS = 28

Host = tuple[Record, int, int]  # a healthy record, its first year and its last
# A fault takes the record's values, the rows to spoil, and the rows per day.
Spoil = Callable[[np.ndarray, slice, int], np.ndarray]


def scaled(factor: float, values: np.ndarray, rows: slice, _: int) -> np.ndarray:
    return factor * values[rows]


def drifted(factor: float, values: np.ndarray, rows: slice, _: int) -> np.ndarray:
    return np.linspace(1, factor, len(values[rows])) * values[rows]


def late(hours: float, values: np.ndarray, rows: slice, _: int) -> np.ndarray:
    places = np.arange(len(values))
    return np.interp(places[rows] - hours, places, np.nan_to_num(values))


def stuck(value: float, values: np.ndarray, rows: slice, _: int) -> np.ndarray:
    return np.where(np.isnan(values[rows]), np.nan, value)


def copied(values: np.ndarray, rows: slice, per_day: int) -> np.ndarray:
    return np.roll(values, 30 * per_day)[rows]


# Name, fault, days that it lasts, years of the record.
INJECTED: list[tuple[str, Spoil, int, int]] = [
    *(
        (f"step of {percent:+d} %", partial(scaled, 1 + percent / 100), 548, 5)
        for percent in (-30, -20, -15, -10, -5, 5, 10, 15, 20, 30)
    ),
    *((f"step of {p:+d} %", partial(scaled, 1 + p / 100), 90, 5) for p in (-30, -20, 20)),
    *((f"step of {p:+d} %", partial(scaled, 1 + p / 100), 150, 1) for p in (-30, -20, 20)),
    *((f"{p:+d} % throughout", partial(scaled, 1 + p / 100), 1826, 5) for p in (-25, -15, 15, 25)),
    *((f"drift to {p:+d} %", partial(drifted, 1 + p / 100), 1096, 5) for p in (-30, -20, -10, 20)),
    ("unit, × 3.6", partial(scaled, 3.6), 30, 1),
    ("unit, ÷ 3.6", partial(scaled, 1 / 3.6), 60, 1),
    ("stuck", partial(stuck, 412.0), 7, 1),
    ("zero", partial(stuck, 0.0), 3, 1),
    ("copied", copied, 14, 1),
]
INJECTED_BY_THE_HOUR: list[tuple[str, Spoil, int, int]] = [
    *((f"clock {m:+d} min", partial(late, m / 60), 120, 1) for m in (15, 30, -30, 60, -60, -180)),
    ("clock +60 min", partial(late, 1), 14, 1),
    ("clock +60 min throughout", partial(late, 1), 365, 1),
    ("clock -9 h throughout", partial(late, -9), 365, 1),
]


@cache
def stations(collection: str) -> pd.DataFrame:
    path = Path(os.environ["HELIOSYNTH_DATA"], collection, "stations.tsv")
    return pd.read_csv(path, sep="\t", index_col=0)


@cache
def measured(name: str) -> Record:
    folder = Path(os.environ["HELIOSYNTH_DATA"])
    for collection in ("daily", "world"):
        if name in stations(collection).index:
            row = stations(collection).loc[name]
            options = ReadOptions(latitude=row["latitude"], longitude=row["longitude"])
            return read_record([folder / f"{collection}/{name}.csv"], options)
    if name == HELD_OUT:
        with (
            zipfile.ZipFile(folder / "formats.zip") as files,
            tempfile.TemporaryDirectory() as here,
        ):
            record = read_record(
                files.extract(name, here), ReadOptions(latitude=52.1, longitude=5.18)
            )
    elif (archive := folder / f"inmet_more/{name}.zip").exists():
        record = read_record([archive])
    else:
        record = read_record([folder / "inmet"], ReadOptions(inmet_code=name))
    return replace(record, frame=record.frame[["ghi_wh_m2"]])


def marked_days(validated: ValidatedRecord) -> pd.DataFrame:
    """Tell, for each day with a reading, whether a fault marks it, and whether one costs it."""
    frame = validated.frame[validated.frame["raw_ghi_wh_m2"].notna()]
    dates = frame.index if validated.hourly is None else local_dates(validated.site, frame.index)
    marked = (frame.filter(["suspect", "flag"]) != "").any(axis=1).groupby(dates).any()
    lost = (daily_totals(validated)["suspect"] != "").reindex(marked.index, fill_value=False)
    return pd.DataFrame({"marked": marked, "lost": lost})


def known_faults() -> list[list[str]]:
    rows = [["Station", "Fault", "Period", "Days marked", "Days left out", "Largest event"]]
    for name, fault, start, end in KNOWN_FAULTS:
        validated = validate_record(measured(name))
        events = validated.events.query("start <= @end and end >= @start")
        overlap = events["end"].clip(upper=end) - events["start"].clip(lower=start)
        found = "none"
        if len(events):
            event = events.loc[overlap.idxmax()]
            size = (
                f"{event.size_pct:+.0f} %"
                if event.kind != "clock"
                else f"{event.offset_minutes:+.0f} min"
            )
            found = f"{event.cause}, {event.start:%Y-%m-%d} to {event.end:%Y-%m-%d}"
            found += "" if "nan" in size else f", {size}"
        shares = marked_days(validated)[start:end].mean()
        rows.append([name, fault, f"{start[:7]} to {end[:7]}", *map(percent, shares), found])
    return rows


def healthy_records() -> list[list[str]]:
    rows, everything = [["Station", "Years", "Days", "Marked", "Left out"]], []
    for name, (first, last) in HEALTHY.items():
        marked = marked_days(validate_record(measured(name)))[str(first) : str(last)]
        rows.append([name, f"{first} to {last}", *counted(marked)])
        everything.append(marked)
    pooled = pd.concat(everything)
    return [*rows, ["All", "", *counted(pooled)]]


def counted(days: pd.DataFrame) -> list[str]:
    return [str(len(days)), *(percent(share, 1) for share in days.mean())]


def long_daily_records() -> list[list[str]]:
    names = stations("daily").index
    rows = [[name, *counted(marked_days(validate_record(measured(name))))] for name in names]
    return [["Station", "Days", "Marked", "Left out"], *rows]


def world_days() -> pd.DataFrame:
    """Return each day that has a reading in the world's records, with the event that marks it."""
    tables = []
    for name, country in stations("world")["country"].items():
        validated = validate_record(measured(name))
        frame = validated.frame[validated.frame["raw_ghi_wh_m2"].notna()]
        lost = frame["suspect"] != ""
        days = pd.DataFrame({"station": name, "country": country, "lost": lost, "confidence": ""})
        days["kind"] = frame["suspect"].where(lost, frame.get("flag", ""))
        for event in validated.events.itertuples():
            within = (days.index >= event.start) & (days.index <= event.end)
            days.loc[within & (days["kind"] == event.kind), "confidence"] = event.confidence
        tables.append(days)
    return pd.concat(tables, ignore_index=True)


def false_alarms() -> list[list[str]]:
    """Count every event as false. Some are real steps, so these shares are upper bounds."""
    days = world_days()
    found = days[days["kind"] != ""].groupby(["kind", "confidence"])
    regions = days["country"].map({"BR": "Brazil", "US": "United States"}).fillna("elsewhere")
    parts = [(f"{kind}, {sure}", part, days) for (kind, sure), part in found]
    parts += [("any", days, days)]
    parts += [(f"any, {region}", part, part) for region, part in days.groupby(regions)]
    rows = [["Events", "Records", "Days", "Days left out", "Records that lose any", "Days flagged"]]
    for label, part, whole in parts:
        records, lost = whole["station"].nunique(), part[part["lost"]]
        flagged = (part["kind"] != "").sum() - len(lost)
        shares = percent(len(lost) / len(whole), 2), percent(lost["station"].nunique() / records, 1)
        rows.append(
            [label, str(records), str(len(whole)), *shares, percent(flagged / len(whole), 2)]
        )
    return rows


def wrong_signs() -> list[list[str]]:
    """Give each of the world's records the opposite latitude."""
    found = {}
    for name in stations("world").index:
        site = measured(name).site
        mirrored = replace(measured(name), site=Site(-site.latitude, site.longitude))
        found[name] = "position" in set(validate_record(mirrored).events["kind"])
    bands = pd.cut(stations("world")["latitude"].abs(), [0, 10, 15, 20, 25, 90])
    rows = [
        [f"{band.left}° to {band.right}°", str(len(part)), percent(part.mean())]
        for band, part in pd.Series(found).groupby(bands)
    ]
    return [["Latitude", "Records", "Found"], *rows]


def hosts(hourly: bool) -> list[Host]:
    """Return the healthy records and their years. The hourly ones also serve as daily records."""
    by_hour = [(measured(name), a, b) for name, (a, b) in HOURLY_HOSTS.items()]
    if hourly:
        return by_hour
    unchecked = QualitySettings(check_health=False)
    totalled = [
        (
            Record(
                record.site,
                daily_totals(validate_record(record, unchecked))[["ghi_wh_m2"]],
                "daily",
            ),
            first,
            last,
        )
        for record, first, last in by_hour
    ]
    return totalled + [(measured(name), a, b) for name, (a, b) in DAILY_HOSTS.items()]


def trial(
    host: Host, spoil: Spoil, days: int, years: int, rng: np.random.Generator
) -> tuple[float, float, float]:
    """Spoil some days. Return the shares of them marked and left out, and of others left out."""
    record, first, last = host
    year = rng.integers(first, min(last, 2024) - years + 2)
    frame = record.frame.loc[str(year) : str(year + years - 1)]
    per_day = 24 if record.resolution == "hourly" else 1
    spare = len(frame) // per_day - days
    start = rng.integers(min(spare // 5, 400), spare + 1) if spare > 1 else 0
    rows = slice(start * per_day, (start + days + (spare <= 1)) * per_day)
    values = frame["ghi_wh_m2"].to_numpy(copy=True)
    values[rows] = spoil(values, rows, per_day)
    marked = marked_days(validate_record(replace(record, frame=frame.assign(ghi_wh_m2=values))))
    dates = local_dates(record.site, frame.index[rows]) if per_day > 1 else frame.index[rows]
    inside = marked.index.isin(dates)
    return (
        marked["marked"][inside].mean(),
        marked["lost"][inside].mean(),
        marked["lost"][~inside].mean(),
    )


def injected_faults(groups: dict[str, list[Host]]) -> list[list[str]]:
    """For each group of hosts: trials with half the fault marked / left out / others left out."""
    rows = [["Fault", "Its days", "Record's years", *groups]]
    nothing: list[tuple[str, Spoil, int, int]] = [
        ("none", partial(scaled, 1.0), 0, years) for years in (1, 2, 5)
    ]
    for fault in [*nothing, *INJECTED, *INJECTED_BY_THE_HOUR]:
        name, spoil, days, years = fault
        rows.append([name, str(days), str(years)])
        for records in groups.values():
            if fault in INJECTED_BY_THE_HOUR and records[0][0].resolution == "daily":
                rows[-1].append("")
                continue
            rng = seeded_rng(0, name, f"{days} days in {years} years")
            trials = [
                trial(host, spoil, days, years, rng) for host in islice(cycle(records), TRIALS)
            ]
            shares = pd.DataFrame(trials, columns=["marked", "lost", "others"])
            found, lost = map(percent, shares[["marked", "lost"]].dropna().ge(0.5).mean())
            rows[-1].append(f"{found} / {lost} / {percent(shares['others'].mean(), 1)}")
    return rows


def percent(share: float, decimals: int = 0) -> str:
    return "–" if np.isnan(share) else f"{100 * share:.{decimals}f} %"


def show(title: str, rows: list[list[str]]) -> None:
    print(f"\n### {title}\n")
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    parts = sys.argv[1:] or ["known", "healthy", "daily", "world", "injected"]
    if "known" in parts:
        show("Known faults", known_faults())
    if "healthy" in parts:
        show("Healthy records", healthy_records())
    if "daily" in parts:
        show("Long daily records", long_daily_records())
    if "world" in parts:
        show("False alarms, at most", false_alarms())
        show("Latitudes of the wrong sign", wrong_signs())
    if "injected" in parts:
        groups = {
            "Hourly": hosts(hourly=True),
            "Hourly, held out": [(measured(HELD_OUT), 2011, 2020)],
            "Daily": hosts(hourly=False),
        }
        show("Injected faults: found / left out / other days left out", injected_faults(groups))
