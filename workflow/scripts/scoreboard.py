"""Average the generators' scores over the stations."""

from typing import TYPE_CHECKING

from heliosynth.evaluation import ScoreboardSettings, build_scoreboard, rank_generators
from heliosynth.generators import ModelSettings
from heliosynth.output import open_stage, tables_by_station
from heliosynth.quality import measured_stations

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    stations = measured_stations(tables_by_station(given.daily))
    job.summary.left_out.update(stations.left_out)
    board = build_scoreboard(
        {label: tables.table() for label, tables in tables_by_station(given.errors).items()},
        {label: tables.site for label, tables in stations.used.items()},
        lambda label: stations.used[label].table(),
        ScoreboardSettings(**config["scoreboard"]),
        seed=job.seed,
        model_settings=ModelSettings.from_config(snakemake.params.models),
    )

    job.write(out.scoreboard, board.mean_absolute_errors)
    job.write(out.bias, board.bias)
    job.write(out.errors, board.errors.set_index("station"))
    with job.part("ranking", out.ranking):
        job.write(out.ranking, rank_generators(board.mean_absolute_errors, board.facts))
    scored = set(board.errors["station"])
    own_models = [label for label in snakemake.params.own_models if label in scored]
    job.summary.facts.update(board.facts, stations_with_own_models=own_models)
