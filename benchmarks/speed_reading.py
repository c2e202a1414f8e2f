"""Reading and validating INMET years, against pandas reading the same files and nothing more.

The files are Brasília's if HELIOSYNTH_DATA names the measured records. Ten times the size is the
same 25 years laid end to end with their dates moved on.
"""

import os
import re
import sys
import tempfile
import warnings
import zipfile
from functools import cache
from pathlib import Path

import pandas as pd
from harness import Case, Task

from heliosynth.quality import validate_record
from heliosynth.readers import read_record

_YEARS = range(2000, 2025)
_FIRST_OF_MANY = 1900
_HEADER_LINES = 8


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory()


def _yearly_file(year: int) -> bytes:
    if folder := os.environ.get("HELIOSYNTH_DATA"):
        with zipfile.ZipFile(Path(folder, "inmet", f"{year}.zip")) as archive:
            return archive.read(next(name for name in archive.namelist() if "_A001_" in name))
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from station_files import hourly_weather, inmet_text

    weather = hourly_weather(f"{year}-01-01", 365, seed=year)
    return str(inmet_text(weather)).encode("latin-1")


@cache
def _archives(size: int) -> list[Path]:
    files = [_yearly_file(year) for year in _YEARS]
    paths = []
    for index in range(size * len(files)):
        data, year = files[index % len(files)], _YEARS.start + index
        if size > 1:
            year = _FIRST_OF_MANY + index
            data = re.sub(rb"(?m)^\d{4}.02.29.*\n", b"", data)
            data = re.sub(rb"(?m)^\d{4}", str(year).encode(), data)
        paths.append(Path(_scratch().name, f"{size}-{year}.zip"))
        with zipfile.ZipFile(paths[-1], "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(f"{year}.CSV", data)
    return paths


def _read_and_validate(size: int) -> Task:
    paths = _archives(size)
    warnings.simplefilter("ignore")
    return lambda: validate_record(read_record(paths))


def _bare_read(size: int) -> Task:
    paths = _archives(size)
    options = {"sep": ";", "decimal": ",", "encoding": "latin-1", "skiprows": _HEADER_LINES}
    return lambda: [pd.read_csv(path, **options) for path in paths]


CASES = [
    Case(
        "Read and validate 25 INMET years",
        _read_and_validate,
        _bare_read,
        "`pandas.read_csv` of the same zips",
        target=4,
    )
]
