"""Time whole studies of many stations: python benchmarks/scale.py [STATIONS...]

The stations are copies of four years of the example record, on a line 55 km apart so that each
has neighbours. They get the stages on which the study-wide jobs depend. Then a study of 600 INMET
stations, with 25 years and every stage, is planned but not run.
"""

import re
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

_LIGHT_CONFIG = """
skip: [fill, distributions, box_jenkins, markov, compare, two_state, hourly, size,
  published, campinas]
generate: {methods: [persistent]}
scoreboard: {methods: [persistent, markov], years: 100}
"""
_PLANNED_STATIONS = 600
_PLANNED_YEARS = range(2001, 2026)
_USAGE = re.compile(r"peak memory (\d+) MB")
# Runs the command line, and then reports the memory of Snakemake's own process.
_DRIVER = """
import atexit, sys
from heliosynth._process import peak_memory_mb
from heliosynth.cli import main
atexit.register(lambda: print(f"peak memory {peak_memory_mb():.0f} MB"))
main(sys.argv[1:])
"""


def timed_command(folder: Path, *words: str) -> tuple[float, int]:
    """Return the seconds that a command takes, and its own process's peak memory in MB."""
    command = [sys.executable, "-c", _DRIVER, *words]
    started = time.perf_counter()
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr[-3000:])
    return time.perf_counter() - started, int(_USAGE.findall(done.stdout)[-1])


def job_peaks_mb(folder: Path) -> dict[Path, int]:
    logs = (folder / "results" / "logs").rglob("*.log")
    return {log: int(_USAGE.findall(log.read_text())[-1]) for log in logs}


def run(folder: Path, config: str, rows: list[str], *options: str) -> tuple[float, int]:
    (folder / "sheet.csv").write_text("\n".join(rows))
    (folder / "study.yaml").write_text(f"stations: sheet.csv\n{config}")
    return timed_command(folder, "run", "--configfile", "study.yaml", *options)


def position(index: int) -> str:
    return f"52,{-150 + 0.8 * (index % 375):.1f}"


def build(folder: Path, stations: int) -> str:
    rows = ["station,files,years,latitude,longitude"]
    rows += [f"s{i},example:wageningen.csv,1980-1983,{position(i)}" for i in range(stations)]
    seconds, scheduler_mb = run(folder, _LIGHT_CONFIG, rows)
    logs, peaks = folder / "results" / "logs", job_peaks_mb(folder)
    station_mb = max(mb for log, mb in peaks.items() if log.parent != logs)
    study_mb = max(mb for log, mb in peaks.items() if log.parent == logs)
    cells = f"{len(peaks)} | {seconds:.0f} s | {station_mb} MB | {study_mb} MB | {scheduler_mb} MB"
    return f"| {stations} stations, built | {cells} |"


def plan(folder: Path) -> str:
    for year in _PLANNED_YEARS:
        zipfile.ZipFile(folder / f"{year}.zip", "w").close()
    span = f"{_PLANNED_YEARS[0]}-{_PLANNED_YEARS[-1]}"
    rows = ["station,years,latitude,longitude"]
    rows += [f"A{i:03},{span},{position(i)}" for i in range(_PLANNED_STATIONS)]
    config = "inmet: {archive_folder: .}\n"
    seconds, scheduler_mb = run(folder, config, rows, "--dry-run", "--quiet", "all")
    return f"| {_PLANNED_STATIONS} stations, planned | | {seconds:.0f} s | | | {scheduler_mb} MB |"


if __name__ == "__main__":
    print("| Study | Jobs | Time | Largest station job | Largest study-wide job | Snakemake |")
    print("|---|---|---|---|---|---|")
    for count in map(int, sys.argv[1:] or ["22", "220"]):
        with tempfile.TemporaryDirectory() as scratch:
            print(build(Path(scratch), count), flush=True)
    with tempfile.TemporaryDirectory() as scratch:
        print(plan(Path(scratch)))
