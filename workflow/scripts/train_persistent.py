"""Rebuild resources/persistent_model.json; see config/training.yaml."""

from typing import TYPE_CHECKING

from heliosynth.generators import learn_persistent_model
from heliosynth.output import open_stage, tables_by_station, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_stage(snakemake) as job:
    stations = tables_by_station(snakemake.input.daily, with_left_out=True)
    text, facts = learn_persistent_model(
        stations, lambda label: stations[label].days(), job.summary.left_out
    )

    write_text(job.file(snakemake.output.model), text)
    job.summary.facts.update(facts)
