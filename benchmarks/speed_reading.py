"""Reading and validating INMET years, against pandas reading the same files and nothing more.

The files are Brasília's if HELIOSYNTH_DATA names the measured records. Ten times the size is the
same 25 years laid end to end with their dates moved on.

Run as a script, it measures the memory that ``clean`` needs for ten years of minutes.
"""

import os
import re
import subprocess
import sys
import tempfile
import warnings
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Case, Task, python

from heliosynth import Site
from heliosynth.quality import validate_record
from heliosynth.readers import read_record
from heliosynth.solar import sun_over_intervals

_YEARS = range(2000, 2025)
_FIRST_OF_MANY = 1900
_HEADER_LINES = 8
_DAYS = 3000
_CLEAN = ("-m", "heliosynth", "clean", "--lat", "40", "--lon", "0")
# A child's peak memory starts from its parent's, so a small process stands between.
_PEAK_KB = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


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


def _logger_table(days: int, step: pd.Timedelta) -> pd.DataFrame:
    """Return made-up global, beam and diffuse irradiance with a cloud factor for each day."""
    per_day, rng = pd.Timedelta(days=1) // step, np.random.default_rng(0)
    times = pd.date_range("2010-01-01", periods=days * per_day, freq=step, unit="s")
    cosine = sun_over_intervals(Site(40, 0), times, step)["cos_zenith"].to_numpy()
    clouds = rng.uniform(0.1, 1, days).repeat(per_day) * rng.uniform(0.9, 1, len(times))
    dni, dhi = 950 * clouds * cosine**0.3, 130 * cosine
    columns = {"ghi_w_m2": dni * cosine + dhi, "dni_w_m2": dni, "dhi_w_m2": dhi}
    return pd.DataFrame({"time": times} | {name: v.round(1) for name, v in columns.items()})


def _clean_days(days_in_a_file: int) -> Task:
    folder = Path(_scratch().name, f"days-{days_in_a_file}")
    folder.mkdir(exist_ok=True)
    table = _logger_table(_DAYS, pd.Timedelta(hours=1))[["time", "ghi_w_m2"]]
    header, *rows = table.to_csv(index=False).splitlines(keepends=True)
    for start in range(0, len(rows), 24 * days_in_a_file):
        text = header + "".join(rows[start : start + 24 * days_in_a_file])
        (folder / f"{start:06}.csv").write_text(text)
    return python(*_CLEAN, str(folder), "--output", f"{folder}.parquet")


def _print_memory() -> None:
    """Print the peak memory, and its ratio to the record's own 8 bytes a time and a value."""
    from pyarrow import Table, csv

    table = _logger_table(3652, pd.Timedelta(minutes=1))
    path, output, flags = (
        f"{_scratch().name}/{name}" for name in ("a.csv", "b.parquet", "c.parquet")
    )
    cases = {"Global": (2, []), "With beam, diffuse and --flags": (4, ["--flags", flags])}
    for name, (width, options) in cases.items():
        csv.write_csv(Table.from_pandas(table.iloc[:, :width]), path)
        command = [sys.executable, *_CLEAN, path, "--output", output, *options]
        done = subprocess.run(
            [sys.executable, "-c", _PEAK_KB, *command], capture_output=True, check=True
        )
        peak_bytes = 1024 * int(done.stdout.split()[-1])
        ratio = peak_bytes / (8 * width * len(table))
        print(f"{name}: {peak_bytes / 1e9:.2f} GB, {ratio:.1f} times the record")


CASES = [
    Case(
        "Read and validate 25 INMET years",
        _read_and_validate,
        _bare_read,
        "`pandas.read_csv` of the same zips",
        target=4,
    ),
    Case(
        "`clean` of 3,000 one-day files",
        lambda _: _clean_days(1),
        lambda _: _clean_days(_DAYS),
        "the same rows in one file",
        target=15,
        scales=False,
    ),
]

if __name__ == "__main__":
    _print_memory()
