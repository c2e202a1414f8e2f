"""Rebuild resources/persistent_model.json; see config/training.yaml."""

from typing import TYPE_CHECKING

from heliosynth.generators import train_persistent_model
from heliosynth.output import open_job, write_text
from heliosynth.quality import measured_days

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    records = []
    for daily in job.inputs(snakemake.input.daily, left_out=True):
        if daily.reason or daily.typical_year:
            reason = daily.reason or "A typical year is not a record."
            job.leave_out(reason, part=str(daily.station))
        else:
            records.append(daily)
    tables = ((str(daily.station), daily.site, measured_days(daily.table())) for daily in records)
    text, finding = train_persistent_model(tables, job.summary.left_out)
    caption = "The trained model. To ship it, copy it to resources/."
    write_text(job.file(snakemake.output.model, caption), text)
    job.finding(finding)
