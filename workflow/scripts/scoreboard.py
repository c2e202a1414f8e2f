"""Average the generators' scores over the stations."""

from typing import TYPE_CHECKING

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation import (
    ScoreboardSettings,
    mean_absolute_errors,
    mean_errors,
    score_pooled_libraries,
    scores_in_words,
)
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

LEAST_YEARS = 3

out = snakemake.output
with open_job(snakemake) as job:
    records = {tables.station: tables for tables in job.inputs(snakemake.input.daily)}
    scored = {
        str(tables.station): tables
        for tables in job.inputs(snakemake.input.errors)
        if round(records[tables.station].table()["kt"].count() / 365.25, 1) >= LEAST_YEARS
    }
    if not scored:
        raise NotEnoughData(f"No station has scores on {LEAST_YEARS} years of usable days.")
    pooled = score_pooled_libraries(
        {station: folder.site for station, folder in scored.items()},
        lambda station: records[station].table("daily"),
        ScoreboardSettings(**snakemake.params.settings),
        job.rng,
    )
    own = (folder.table("errors").assign(station=station) for station, folder in scored.items())
    errors = pd.concat([*own, pd.DataFrame(pooled)], ignore_index=True).drop(columns="times_noise")
    board = mean_absolute_errors(errors)

    over = f"over the stations with {LEAST_YEARS} or more years of usable days"
    job.write(out.scoreboard, board, f"Mean absolute errors {over}.")
    job.write(out.bias, mean_errors(errors), f"Mean errors, with their signs, {over}.")
    caption = "Each of those stations, also with Markov libraries pooled from other stations."
    job.write(out.errors, errors.set_index("station"), caption)
    job.figure("scoreboard", f"Mean absolute errors {over}.")
    caption = "From twelve means: the array for 1 % failure days, against that for the record."
    job.figure("sizing", caption)
    count = f"{len(scored)} station{'s' * (len(scored) > 1)}"
    job.finding(f"Scored on {count}. {scores_in_words(board, averaged=True)}")
