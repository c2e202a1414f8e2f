"""Fill the station's gaps, and try every filler on hidden stretches."""

from typing import TYPE_CHECKING

from heliosynth.filling import FillSettings, fill_station, run_trial
from heliosynth.output import StageTables, open_stage, tables_by_station
from heliosynth.quality import QualitySettings, choose_neighbours

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    settings, quality = FillSettings(**config["fill"]), QualitySettings(**config["quality"])
    validated = StageTables(given.validated).validated()
    near = choose_neighbours(
        tables_by_station(given.neighbours), named=snakemake.params.named_neighbours
    )
    neighbours = [tables.validated() for tables in near.used.values()]
    result = fill_station(validated, neighbours, settings, quality=quality, seed=job.seed)

    job.write(out.filled, result.filled)
    job.write(out.daily, result.daily)
    job.summary.facts.update(result.facts, satellite_neighbours=near.satellites)
    job.summary.left_out |= {f"neighbour {label}": why for label, why in near.left_out.items()}
    with job.part("trial", out.trial, out.trial_values):
        trial = run_trial(validated, neighbours, seed=job.seed, settings=settings, quality=quality)
        job.write(out.trial, trial.scores)
        job.write(out.trial_values, trial.values_of(settings.method))
        job.summary.facts.update(trial.facts)
