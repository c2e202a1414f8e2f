"""Rebuild resources/hourly_model.json from measured hours; see config/training_hourly.yaml."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.generators import learn_table, measured_days, tables_to_json
from heliosynth.output import open_job, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    tables = []
    for folder in job.inputs(snakemake.input.validated):
        if "hourly" in folder.names and not folder.typical_year:
            with job.part(str(folder.station)):
                tables.append(learn_table(measured_days(folder.validated())))
    if not tables:
        raise NotEnoughData("No station of this study has enough measured hours to learn from.")
    model_file = job.file(out.model, "The hourly model, to copy into resources/.")
    write_text(model_file, tables_to_json(tables))
    job.finding(f"The hourly model was learned from {len(tables)} stations.")
