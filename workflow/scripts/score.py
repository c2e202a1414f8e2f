"""Score every daily generator against the station's record."""

from typing import TYPE_CHECKING

from heliosynth.evaluation import ScoreboardSettings, score_station
from heliosynth.output import open_job
from heliosynth.statistics import chosen_arma

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    aggregate, fit = job.input(snakemake.input.daily), job.optional_input(snakemake.input.arma)
    measured = aggregate.measured_days()
    scores = score_station(
        job.site,
        aggregate.table(),
        ScoreboardSettings(**snakemake.params.settings),
        seed=job.seed,
        station=job.row["station"],
        typical_year=aggregate.typical_year,
        arma=chosen_arma(fit.table("orders"), fit.table("estimates")) if fit else None,
    )
    job.summary.left_out.update(scores.left_out)
    job.summary.facts["usable_years"] = measured["kt"].count() / 365.25
    job.summary.headline.update(best_generator=scores.best_method)

    caption = "Errors of each generator against the record, and the record's own sampling noise."
    job.write(out.errors, scores.errors, caption)
    caption = "The values behind the errors. Arrays are for a load of 1 Wh a day."
    job.write(out["values"], scores.values, caption)
    caption = "Errors of each generator. The grey band is the record's mean error by chance alone."
    job.figure("errors", caption)
    job.finding(scores.in_words())
