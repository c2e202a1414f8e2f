"""Time the study of INMET's whole network, as a ratio to importing pandas; print Markdown.

    python benchmarks/scale_network.py ARCHIVES STUDY [all|STATE|CODE,...]

ARCHIVES holds YEAR.zip. STUDY is a new folder, which is kept for `accuracy_network.py`. The tables
are built first; then the figures and the report, whose time is added to theirs.
"""

import statistics
import sys
import timeit
from pathlib import Path

from harness import python
from scale import job_peaks_mb, timed_command


def pandas_import_s() -> list[float]:
    return timeit.repeat(python("-c", "import pandas"), number=1, repeat=8)[1:]


def main(archives: str, study: str, stations: str = "all") -> None:
    folder, imports_s = Path(study), pandas_import_s()
    options = ("--inmet", stations, "--archives", archives)
    total_s, _ = timed_command(Path(), "init", study, *options)
    rows = []
    for name, targets in {"Tables and libraries": ["tables"], "With the report": []}.items():
        seconds, scheduler_mb = timed_command(folder, "run", *targets, "--cores", "2")
        total_s += seconds
        peaks = job_peaks_mb(folder)
        largest = max(peaks, key=peaks.__getitem__)
        jobs = f"{len(peaks)} | {peaks[largest]} MB ({largest.stem}) | {scheduler_mb} MB"
        rows.append((name, total_s, jobs))
        print(f"{name}: {total_s:.0f} s", file=sys.stderr)
    unit_s = statistics.median(imports_s + pandas_import_s())
    count = len(list(folder.glob("results/stations/*")))
    print(f"{count} stations on two cores. Importing pandas takes {unit_s:.2f} s.\n")
    print("| Work | Time | x importing pandas | Jobs | Largest job | Snakemake |")
    print("|---|---|---|---|---|---|")
    for name, seconds, jobs in rows:
        print(f"| {name} | {seconds:.0f} s | {seconds / unit_s:,.0f} | {jobs} |")


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) in (3, 4) else sys.exit(__doc__)
