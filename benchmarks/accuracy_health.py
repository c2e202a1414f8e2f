"""Measure the health checks on known faults, on healthy records, and on faults put into those.

Run it with HELIOSYNTH_DATA naming the folder of measured records. It takes a few minutes.
"""

import os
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

from heliosynth import Record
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
]
HEALTHY = {
    "A001": (2010, 2022),
    "A801": (2007, 2024),
    "A701": (2007, 2015),
    "A101": (2010, 2020),
    "A045": (2020, 2025),
    "A858": (2020, 2025),
    "A875": (2020, 2025),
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
def measured(name: str) -> Record:
    folder = Path(os.environ["HELIOSYNTH_DATA"])
    if name in DAILY_HOSTS:
        row = pd.read_csv(folder / "daily/stations.tsv", sep="\t", index_col=0).loc[name]
        options = ReadOptions(latitude=row["latitude"], longitude=row["longitude"])
        return read_record([folder / f"daily/{name}.csv"], options)
    if name == HELD_OUT:
        with (
            zipfile.ZipFile(folder / "formats.zip") as files,
            tempfile.TemporaryDirectory() as here,
        ):
            record = read_record(
                files.extract(name, here), ReadOptions(latitude=52.1, longitude=5.18)
            )
    else:
        record = read_record([folder / "inmet"], ReadOptions(inmet_code=name))
    return replace(record, frame=record.frame[["ghi_wh_m2"]])


def marked_days(validated: ValidatedRecord) -> pd.Series:
    """Tell, for each day with a reading, whether any of its readings is suspect."""
    frame = validated.frame[validated.frame["raw_ghi_wh_m2"].notna()]
    dates = frame.index if validated.hourly is None else local_dates(validated.site, frame.index)
    return (frame["suspect"] != "").groupby(dates).any()


def known_faults() -> list[list[str]]:
    rows = [["Station", "Fault", "Period", "Days marked", "Largest event"]]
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
        share = marked_days(validated)[start:end].mean()
        rows.append([name, fault, f"{start[:7]} to {end[:7]}", percent(share), found])
    return rows


def healthy_records() -> list[list[str]]:
    rows, everything = [["Station", "Years", "Days", "Marked"]], []
    for name, (first, last) in HEALTHY.items():
        marked = marked_days(validate_record(measured(name)))[str(first) : str(last)]
        rows.append([name, f"{first} to {last}", str(len(marked)), percent(marked.mean(), 1)])
        everything.append(marked)
    pooled = pd.concat(everything)
    return [*rows, ["All", "", str(len(pooled)), percent(pooled.mean(), 1)]]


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
) -> tuple[float, float]:
    """Spoil some days of some years. Return the shares marked of those days and of the others."""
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
    return marked[inside].mean(), marked[~inside].mean()


def injected_faults(groups: dict[str, list[Host]]) -> list[list[str]]:
    """For each group of hosts: trials with half the fault marked / share of other days marked."""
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
            inside, outside = pd.DataFrame(trials).T.to_numpy()
            found = pd.Series(inside).dropna().ge(0.5).mean()
            rows[-1].append(f"{percent(found)} / {percent(pd.Series(outside).mean(), 1)}")
    return rows


def percent(share: float, decimals: int = 0) -> str:
    return "–" if np.isnan(share) else f"{100 * share:.{decimals}f} %"


def show(title: str, rows: list[list[str]]) -> None:
    print(f"\n### {title}\n")
    for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    show("Known faults", known_faults())
    show("Healthy records", healthy_records())
    groups = {
        "Hourly": hosts(hourly=True),
        "Hourly, held out": [(measured(HELD_OUT), 2011, 2020)],
        "Daily": hosts(hourly=False),
    }
    show("Injected faults: found / other days marked", injected_faults(groups))
