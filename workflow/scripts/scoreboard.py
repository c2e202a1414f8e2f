"""Average the generators' scores over the stations."""

from typing import TYPE_CHECKING

from heliosynth.evaluation import ScoreboardSettings, build_scoreboard
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    daily = {str(tables.station): tables for tables in job.measured_inputs(snakemake.input.daily)}
    board = build_scoreboard(
        {str(tables.station): tables.table() for tables in job.inputs(snakemake.input.errors)},
        {station: tables.site for station, tables in daily.items()},
        lambda station: daily[station].table(),
        ScoreboardSettings(**snakemake.params.settings),
        seed=job.seed,
    )

    over = "over the stations with 3 or more years of usable days"
    job.write(out.scoreboard, board.mean_absolute_errors, f"Mean absolute errors {over}.")
    job.write(out.bias, board.bias, f"Mean errors, with their signs, {over}.")
    caption = "Each of those stations, also with Markov libraries pooled from other stations."
    job.write(out.errors, board.errors.set_index("station"), caption)
    job.figure("scoreboard", f"Mean absolute errors {over}.")
    caption = "From twelve means: the array for 1 % failure days, against that for the record."
    job.figure("sizing", caption)
    job.finding(board.in_words())
