from typing import TYPE_CHECKING

import pandas as pd

from heliosynth._workflow._job import open_job
from heliosynth.evaluation import (
    FROM_MEANS,
    HELD_OUT,
    ScoreboardSettings,
    best_method,
    score_station,
    scores_in_words,
    with_overall,
)
from heliosynth.output._figures._score import errors_by_method

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    daily = job.input("aggregate").table("daily", index="date")
    known = {"persistent": {"typical_year": job.input("validate").facts.get("typical_year")}}
    if identified := job.optional_input("box_jenkins"):
        known["graham-arma"] = {"arma": (identified.facts["ar"], identified.facts["ma"])}
    scores = score_station(job.site, daily, job.settings(ScoreboardSettings), job.rng, known)
    errors = with_overall(pd.DataFrame(scores.errors))
    job.summary.left_out.update(scores.left_out)
    job.summary.facts["usable_years"] = daily["kt"].count() / 365.25

    caption = "Errors of each generator against the record, and the record's own sampling noise."
    job.table("errors", errors, caption, gather=True)
    caption = "The values behind the errors. Arrays are for a load of 1 Wh a day."
    job.table("values", pd.DataFrame(scores.values), caption)
    caption = "Errors of each generator. The grey band is the record's mean error by chance alone."
    job.figure("errors", errors_by_method(errors), caption)
    job.finding(scores_in_words(errors))
    job.headline(best_generator=best_method(errors, HELD_OUT) or best_method(errors, FROM_MEANS))
