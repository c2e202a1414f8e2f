"""Rebuild resources/persistent_model.json; see config/training.yaml."""

from typing import TYPE_CHECKING

from heliosynth.generators import train_persistent_model
from heliosynth.output import open_job, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    records = []
    for daily in job.inputs(snakemake.input.daily, left_out=True):
        if daily.reason or daily.typical_year or daily.satellite:
            kind = "A typical year" if daily.typical_year else "A satellite's series"
            reason = daily.reason or f"{kind} is not a record."
            job.leave_out(reason, part=str(daily.station))
        else:
            records.append(daily)
    tables = ((str(daily.station), daily.site, daily.measured_days()) for daily in records)
    text, finding = train_persistent_model(tables, job.summary.left_out)
    caption = "The trained model. To ship it, copy it to resources/."
    write_text(job.file(snakemake.output.model, caption), text)
    job.finding(finding)
