"""Score every daily generator against the station's record."""

from typing import TYPE_CHECKING

import pandas as pd

from heliosynth.evaluation import (
    FROM_MEANS,
    HELD_OUT,
    ScoreboardSettings,
    best_method,
    score_station,
    scores_in_words,
    with_overall,
)
from heliosynth.output import open_job
from heliosynth.statistics import chosen_arma

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    aggregate = job.input(snakemake.input.daily)
    daily = aggregate.table()
    known = {"persistent": {"typical_year": aggregate.typical_year}}
    if identified := job.optional_input(snakemake.input.arma):
        known["graham-arma"] = {
            "arma": chosen_arma(identified.table("orders"), identified.table("estimates"))
        }
    scores = score_station(
        job.site, daily, ScoreboardSettings(**snakemake.params.settings), job.rng, known
    )
    errors = with_overall(pd.DataFrame(scores.errors))
    job.summary.left_out.update(scores.left_out)
    job.summary.facts["usable_years"] = daily["kt"].count() / 365.25

    caption = "Errors of each generator against the record, and the record's own sampling noise."
    job.write(out.errors, errors, caption)
    caption = "The values behind the errors. Arrays are for a load of 1 Wh a day."
    job.write(out["values"], pd.DataFrame(scores.values), caption)
    caption = "Errors of each generator. The grey band is the record's mean error by chance alone."
    job.figure("errors", caption)
    job.finding(scores_in_words(errors))
    job.summary.headline.update(
        best_generator=best_method(errors, HELD_OUT) or best_method(errors, FROM_MEANS)
    )
