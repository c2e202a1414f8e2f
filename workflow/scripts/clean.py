"""Read a station's files onto a regular grid."""

from dataclasses import replace
from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth.output._figures._clean import coverage_figure
from heliosynth.readers import ReadOptions, read_record

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    options = ReadOptions(**{name: job.row[name] for name in ReadOptions.model_fields})
    record = read_record(job.paths("files"), options, years=job.row["years"])
    job.site = replace(record.site, name=job.row["name"])
    job.summary.inputs = record.sources
    job.summary.facts.update(resolution=record.resolution, typical_year=record.typical_year)
    job.table("record", record.frame, "The values as read, on a regular grid, not yet validated.")
    job.figure(
        "coverage",
        coverage_figure(record),
        "The share of each month's intervals that have a value. Radiation counts in daylight only.",
    )
    kind = {"subhourly": "sub-hourly"}.get(record.resolution, record.resolution)
    first, last = record.frame.index[[0, -1]]
    job.finding(
        f"The record is a typical year of {kind} values: pieced together from several years, and "
        "partly modelled."
        if record.typical_year
        else f"The record has {kind} values from {first:%Y-%m-%d} to {last:%Y-%m-%d}."
    )
