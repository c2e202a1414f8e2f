"""Read a station's files onto a regular grid."""

from typing import TYPE_CHECKING

from heliosynth.output import available_files, open_stage
from heliosynth.quality import local_dates
from heliosynth.readers import monthly_coverage, read_station

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out = snakemake.input, snakemake.output
with open_stage(snakemake) as job:
    paths = snakemake.params.files["paths"] or list(available_files(given.reply).values())
    record = read_station(paths, job.row)

    job.set_record(record)
    job.write(out.record, record.frame)
    job.write(out.reading, record.reading)
    job.write(out.coverage, monthly_coverage(record))
    ends = record.frame.index[[0, -1]]
    days = local_dates(record.site, ends.ceil("h")) if ends.tz else ends
    first, last = days.strftime("%Y-%m-%d")
    job.summary.facts.update(first_day=first, last_day=last)
