from typing import TYPE_CHECKING

import pandas as pd

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._job import open_job
from heliosynth.evaluation import (
    ScoreboardSettings,
    mean_absolute_errors,
    mean_errors,
    score_pooled_libraries,
    scores_in_words,
)
from heliosynth.output._figures._score import errors_by_method, sizing_by_station

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

LEAST_YEARS = 3

with open_job(snakemake) as job:
    scored = {
        str(folder.summary.station): folder
        for folder in job.inputs("score")
        if round(folder.facts["usable_years"], 1) >= LEAST_YEARS
    }
    if not scored:
        raise NotEnoughData(f"No station has scores on {LEAST_YEARS} years of usable days.")
    records = {folder.summary.station: folder for folder in job.inputs("aggregate")}
    pooled = score_pooled_libraries(
        {station: folder.site for station, folder in scored.items()},
        lambda station: records[station].table("daily", index="date"),
        job.settings(ScoreboardSettings),
        job.rng,
    )
    own = (folder.table("errors").assign(station=station) for station, folder in scored.items())
    errors = pd.concat([*own, pd.DataFrame(pooled)], ignore_index=True).drop(columns="times_noise")
    board = mean_absolute_errors(errors)

    over = f"over the stations with {LEAST_YEARS} or more years of usable days"
    job.table("scoreboard", board, f"Mean absolute errors {over}.")
    job.table("bias", mean_errors(errors), f"Mean errors, with their signs, {over}.")
    caption = "Each of those stations, also with Markov libraries pooled from other stations."
    job.table("errors", errors.set_index("station"), caption)
    job.figure("scoreboard", errors_by_method(board, signed=False), f"Mean absolute errors {over}.")
    caption = "From twelve means: the array for 1 % failure days, against that for the record."
    job.figure("sizing", sizing_by_station(errors), caption)
    count = f"{len(scored)} station{'s' * (len(scored) > 1)}"
    job.finding(f"Scored on {count}. {scores_in_words(board, averaged=True)}")
