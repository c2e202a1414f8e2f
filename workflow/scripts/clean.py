"""Read a station's files onto a regular grid."""

from typing import TYPE_CHECKING

from heliosynth.output import open_job
from heliosynth.readers import (
    ReadOptions,
    declare_origin,
    monthly_coverage,
    read_record,
    warn_of_partial_archives,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

COVERAGE = (
    "The share of each month's intervals that have a value. Radiation counts in daylight only."
)

out = snakemake.output
with open_job(snakemake) as job:
    if job.row["satellite"] or not (job.row["files"] or job.row["inmet_code"]):
        record = job.satellite_record(snakemake.input.files, snakemake.input.reply)
    else:
        options = ReadOptions(**{name: job.row[name] for name in ReadOptions.model_fields})
        warn_of_partial_archives(snakemake.input.files, job.row["years"])
        record = read_record(list(snakemake.input.files), options, years=job.row["years"])
        if job.row["satellite"] is False:
            record = declare_origin(record, satellite=False)
    job.set_record(record)
    job.write(out.record, record.frame, "The values as read, on a regular grid, not yet validated.")
    job.write(out.reading, record.reading, "How the files were read, and on whose word.")
    job.write(out.coverage, monthly_coverage(record), COVERAGE)
    job.figure("coverage", COVERAGE)
    kind = {"subhourly": "sub-hourly"}.get(record.resolution, record.resolution)
    first, last = record.frame.index[[0, -1]]
    job.finding(
        f"The record is a typical year of {kind} values: pieced together from several years, and "
        "partly modelled."
        if record.typical_year
        else f"The record has {kind} values from {first:%Y-%m-%d} to {last:%Y-%m-%d}."
    )
    if record.satellite:
        job.finding("Its irradiation is estimated by satellite or reanalysis, not measured.")
    job.finding(f"{'. '.join(record.reading_in_words())}.")
