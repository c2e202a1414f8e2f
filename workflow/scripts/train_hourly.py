"""Rebuild resources/hourly_model.json from measured hours; see config/training_hourly.yaml."""

from typing import TYPE_CHECKING

from heliosynth.generators import train_hourly_model
from heliosynth.output import open_job, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    records = (
        (str(tables.station), tables.validated())
        for tables in job.measured_inputs(snakemake.input.validated)
        if "hourly" in tables.names and not tables.typical_year
    )
    text, finding = train_hourly_model(records, job.summary.left_out)
    write_text(job.file(snakemake.output.model, "The hourly model, to copy into resources/."), text)
    job.finding(finding)
