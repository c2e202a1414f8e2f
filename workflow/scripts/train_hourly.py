from typing import TYPE_CHECKING

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._job import open_job
from heliosynth._workflow._validated import load_validated
from heliosynth.generators import learn_table, measured_days, tables_to_json
from heliosynth.output import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    tables = []
    for folder in job.inputs("validate"):
        if folder.facts["resolution"] == "hourly" and not folder.facts["typical_year"]:
            with job.part(str(folder.summary.station)):
                tables.append(learn_table(measured_days(load_validated(folder))))
    if not tables:
        raise NotEnoughData("No station of this study has enough measured hours to learn from.")
    model_file = job.file("hourly_model.json", "The hourly model, to copy into resources/.")
    write_text(model_file, tables_to_json(tables))
    job.finding(f"The hourly model was learned from {len(tables)} stations.")
