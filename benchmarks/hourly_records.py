"""The hourly records of ``HELIOSYNTH_DATA``, read and health-checked with the default settings."""

import os
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple
from unittest.mock import patch

import pandas as pd

from heliosynth import Record, Site
from heliosynth.generators._hourly.scores import tables_away_from
from heliosynth.quality import ValidatedRecord, validate_record
from heliosynth.readers import ReadOptions, read_record
from heliosynth.readers._online.inmet_archive import stations_in

INMET, MORE_INMET, GROUND, SATELLITE = "INMET", "More of INMET", "Ground", "NSRDB"
# Members of formats.zip.
_OTHER_RECORDS = {
    "De Bilt": (
        "knmi_uurgeg/uurgeg_260_2011-2020.zip",
        ReadOptions(latitude=52.10, longitude=5.18, elevation_m=2),
    ),
    "Kings Creek": (
        "kings_creek_hourly/kings_creek_2022_2023_hourly.csv",
        ReadOptions(latitude=39.1, longitude=-96.6, time_zone="-6", stamp="end", unit="MJ/m2"),
    ),
}


class Source(NamedTuple):
    """A record that is not yet read. One that stands alone is its own group."""

    group: str
    read: Callable[[], Record]

    def validated(self) -> ValidatedRecord:
        return validate_record(self.read())


def data_folder() -> Path:
    return Path(os.environ["HELIOSYNTH_DATA"])


def sources() -> dict[str, Source]:
    """Return every record by its station."""
    folder, found = data_folder(), {}
    archives = sorted((folder / "inmet").glob("*.zip"))
    for code in stations_in(archives):
        found[code] = Source(INMET, partial(read_record, archives, ReadOptions(inmet_code=code)))
    for path in sorted((folder / "inmet_more").glob("*.zip")):
        options = ReadOptions(inmet_code=path.stem)
        found[path.stem] = Source(MORE_INMET, partial(read_record, path, options))
    for name, (member, options) in _OTHER_RECORDS.items():
        found[name] = Source(name, partial(_read_member, member, options))
    for row in pd.read_csv(folder / "hourly/stations.tsv", sep="\t").itertuples():
        elevation_m = None if pd.isna(row.elevation_m) else row.elevation_m
        options = ReadOptions(
            latitude=row.latitude, longitude=row.longitude, elevation_m=elevation_m
        )
        group = GROUND if row.kind == "ground" else SATELLITE
        found[row.station] = Source(group, partial(_read_table, row.station, options))
    return found


@contextmanager
def hourly_model_without(site: Site) -> Iterator[None]:
    """Deprive the shipped hourly model of the stations within 100 km of a site."""
    others = tables_away_from(site)
    with patch("heliosynth.generators._hourly.quantiles.shipped_tables", return_value=others):
        yield


def print_table(title: str, table: pd.DataFrame, style: str) -> None:
    print(f"\n## {title}\n\n| Station | {' | '.join(table.columns)} |")
    print("|---" * (len(table.columns) + 1) + "|")
    for station, row in table.iterrows():
        cells = ("" if pd.isna(value) else format(value, style) for value in row)
        print(f"| {station} | {' | '.join(cells)} |")


def _read_member(member: str, options: ReadOptions) -> Record:
    with TemporaryDirectory() as scratch, zipfile.ZipFile(data_folder() / "formats.zip") as archive:
        return read_record(archive.extract(member, scratch), options)


def _read_table(station: str, options: ReadOptions) -> Record:
    record = read_record(data_folder() / f"hourly/{station}.parquet", options)
    # Cuenca's diffuse is 80 % of its global, which no such sky gives.
    doubtful = ["dhi_wh_m2"] if station == "cuenca" else []
    return replace(record, frame=record.frame.drop(columns=doubtful))
