"""The report's page on how the results were made."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from heliosynth import InputError
from heliosynth._report.pages.report import link_from, place_in_report, render_page
from heliosynth._report.pages.rule_graph import rule_graph
from heliosynth.output import job_usage, read_provenance, write_table, write_text

_SLOWEST_JOBS = 10


class _Job(NamedTuple):
    rule: str
    station: str
    cpu_s: float
    peak_memory_mb: float
    elapsed_s: float


def write_provenance_page(path: str | Path, results: str | Path, title: str) -> None:
    """Write the report's page of the config, inputs, versions, rules and jobs of a build.

    It also gathers each job's time and memory from the logs into ``provenance/jobs.csv``.

    Args:
        path: The HTML file, beside the report's first page. Its downloads go into ``study``.
        results: The results folder.
        title: The study's.
    """
    page, results = Path(path), Path(results)
    record, folder = read_provenance(results), results / "provenance"
    if record is None:
        raise InputError(f"{results} has no record of its build. Run the whole study.")
    jobs = [
        _Job(rule, station, *usage)
        for rule, station, log in _logs(results, record)
        if (usage := job_usage(log))
    ]
    columns = {name: [getattr(job, name) for job in jobs] for name in _Job._fields}
    write_table(pa.table(columns), folder / "jobs.csv")
    sheet, start = _sheet(record["stations"]), page.parent / "study/provenance"
    downloads = {
        name: place_in_report(folder / name, Path(f"{start}_{name}"))
        for name in ("build.json", "config.yaml", "jobs.csv")
    }
    # The sheet itself may hold private notes, and text that a spreadsheet would run.
    downloads["stations.csv"] = Path(f"{start}_stations.csv")
    write_table(sheet, downloads["stations.csv"])
    empty: dict[str, Any] = {"sections": [], "failures": [], "left_out": {}, "opening_stages": ()}
    text = render_page(
        "provenance.html",
        title=title,
        record=record,
        config=(folder / "config.yaml").read_text(encoding="utf-8"),
        sheet={"headings": list(sheet), "rows": list(zip(*sheet.values(), strict=True))},
        graph=rule_graph(record["graph"]),
        total=_summary("", jobs),
        rules=_by_rule(jobs),
        slowest=sorted(jobs, key=lambda job: -job.cpu_s)[:_SLOWEST_JOBS],
        links={Path(name).stem: link_from(page, path) for name, path in downloads.items()},
        **empty,
    )
    write_text(page, text)


def _logs(results: Path, record: Mapping[str, Any]) -> Iterator[tuple[str, str, Path]]:
    """Yield the rule, the station and the log of each job. The logs of leftovers are not jobs."""
    logs, stations = results / "logs", {}
    for name in record["files"]:
        if name.endswith("/facts.json"):
            _, *station, stage, _ = name.split("/")
            stations.update(dict.fromkeys(station))
            for rule in (stage, f"plot_{stage}"):
                yield rule, "".join(station), logs.joinpath(*station, f"{rule}.log")
    for folder in stations:
        yield "station_page", folder, logs / folder / "station_page.log"
    if "works" in record["code"]:
        yield from (("plot_work_items", "", x) for x in sorted(logs.glob("plot_work_items_*.log")))
        yield "work_pages", "", logs / "work_pages.log"
    yield "provenance", "", logs / "provenance.log"


def _by_rule(jobs: list[_Job]) -> list[dict[str, Any]]:
    rules = dict.fromkeys(job.rule for job in jobs)
    rows = (_summary(rule, [job for job in jobs if job.rule == rule]) for rule in rules)
    return sorted(rows, key=lambda row: -row["cpu_s"])


def _summary(rule: str, jobs: list[_Job]) -> dict[str, Any]:
    # Memory is measured on Linux only.
    memory_mb = [job.peak_memory_mb for job in jobs if not math.isnan(job.peak_memory_mb)]
    return {
        "rule": rule,
        "jobs": len(jobs),
        "cpu_s": sum(job.cpu_s for job in jobs),
        "longest_s": max((job.elapsed_s for job in jobs), default=0.0),
        "memory": f"{max(memory_mb):,.0f}" if memory_mb else "",
    }


def _sheet(stations: Mapping[str, Mapping[str, Any]]) -> dict[str, list[str]]:
    """Return the columns that any station fills, as text."""
    headings = dict.fromkeys(["station", *(key for row in stations.values() for key in row)])
    return {key: [_cell(row.get(key)) for row in stations.values()] for key in headings}


def _cell(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(str, value))
    return "" if value is None else str(value)
