"""Score every daily generator against the station's record."""

from typing import TYPE_CHECKING

from heliosynth.evaluation import ScoreboardSettings, rank_generators, score_station
from heliosynth.generators import ModelSettings
from heliosynth.output import StageTables, open_stage, optional_tables
from heliosynth.statistics import chosen_arma

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    days, arma = StageTables(given.daily).days(), optional_tables(given.arma)
    days.measured()  # A satellite's days are refused here, with the reason.
    scores = score_station(
        job.site,
        days.daily,
        ScoreboardSettings(**config["scoreboard"]),
        seed=job.seed,
        station=job.row["station"],
        typical_year=days.typical_year,
        arma=chosen_arma(arma.table("orders"), arma.table("estimates")) if arma else None,
        phi=job.row["lag1_autocorrelation"],
        model_settings=ModelSettings.from_config(snakemake.params.models),
    )

    job.write(out.errors, scores.errors)
    job.write(out["values"], scores.values)
    with job.part("ranking", out.ranking):
        job.write(out.ranking, rank_generators(scores.errors, scores.facts))
    job.summary.left_out.update(scores.left_out)
    job.summary.facts.update(scores.facts)
    job.summary.headline.update(scores.headline)
