"""What the worldwide benchmarks share: the records, their regions, and printed tables."""

import os
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np
import pandas as pd

from heliosynth import Site
from heliosynth.quality import QualitySettings, daily_totals, validate_record
from heliosynth.readers import ReadOptions, read_record
from heliosynth.sizing._balance import LOSSLESS

SEED = 1
SYSTEM = LOSSLESS.model_copy(update={"years": 500})
_LEAST_YEARS = 8
_REGION_DEG = 10
_INMET_YEARS = {
    "A001": (2010, 2024),
    "A801": (2007, 2024),
    "A701": (2007, 2015),
    "A101": (2010, 2020),
    "A807": (2007, 2019),
}


def data_folder() -> Path:
    return Path(os.environ["HELIOSYNTH_DATA"])


def region_of(site: Site) -> tuple[int, int]:
    return int(site.latitude // _REGION_DEG), int(site.require_longitude() // _REGION_DEG)


def daily_table(path: Path, site: Site, column: str | None = None) -> pd.DataFrame:
    """Return a record as its provider gives it, within the physical limits."""
    options = ReadOptions(
        latitude=site.latitude, longitude=site.longitude, columns=column and f"ghi={column}"
    )
    return daily_totals(
        validate_record(read_record([path], options), QualitySettings(check_health=False))
    )


def long_records(folder: str, kind: str = "ground") -> Iterator[tuple[Site, pd.DataFrame]]:
    """Yield a folder's records of eight years or more, within 60° of the equator."""
    for row in pd.read_csv(data_folder() / folder / "stations.tsv", sep="\t").itertuples():
        path, elevation_m = (
            data_folder() / folder / f"{row.station}.csv",
            getattr(row, "elevation_m", np.nan),
        )
        long_enough = path.read_bytes().count(b"\n") > 365 * _LEAST_YEARS
        if getattr(row, "kind", kind) == kind and abs(row.latitude) <= 60 and long_enough:
            elevation_m = None if np.isnan(elevation_m) else elevation_m
            site = Site(row.latitude, row.longitude, elevation_m, row.station)
            daily = daily_table(path, site)
            if daily["kt"].count() >= 365 * _LEAST_YEARS:
                yield site, daily


def seventeen_records(folder: Path) -> Iterator[tuple[str, Site, pd.DataFrame]]:
    """Yield the label, site and health-checked days of 17 long records, five of them INMET's."""
    for row in pd.read_csv(folder / "daily" / "stations.tsv", sep="\t").itertuples():
        options = ReadOptions(latitude=row.latitude, longitude=row.longitude)
        record = read_record([folder / "daily" / f"{row.station}.csv"], options)
        yield row.station, record.site, daily_totals(validate_record(record))
    for code, (first, last) in _INMET_YEARS.items():
        years = range(first, last + 1)
        paths = [folder / "inmet" / f"{year}.zip" for year in years]
        record = read_record(paths, ReadOptions(inmet_code=code), years=years)
        yield code, record.site, daily_totals(validate_record(record))


def print_trials(title: str, rows: pd.DataFrame) -> None:
    """Print the means over places of each input's trials, and the median factor."""
    places = rows.groupby(["input", "place"], sort=False).mean(numeric_only=True)
    inputs = places.groupby("input", sort=False)
    table = inputs.mean().assign(Factor=inputs["Factor"].median(), Places=inputs.size())
    print_table(title, table, {"Factor": ".2f", "Bias (%)": "+.1f", "Places": ".0f"})


def print_table(title: str, table: pd.DataFrame, styles: Mapping[str, str]) -> None:
    print(f"\n### {title}\n\n| | {' | '.join(table)} |\n|{'---|' * (table.shape[1] + 1)}")
    for label, row in table.iterrows():
        cells = (format(row[name], styles.get(name, ".1f")).replace("nan", "") for name in table)
        print(f"| {label} | {' | '.join(cells)} |", flush=True)
