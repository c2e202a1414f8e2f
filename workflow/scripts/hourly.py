"""Make a synthetic year of hours and its weather files; score the hourly methods."""

from typing import TYPE_CHECKING

from heliosynth.generators import (
    HourlySettings,
    preferred_method,
    score_hourly_methods,
    station_weather_year,
)
from heliosynth.output import (
    StageTables,
    available_files,
    load_model,
    open_stage,
    optional_tables,
    write_weather,
)
from heliosynth.quality import QualitySettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    StageTables(given.means).require("means")
    models, validated = available_files(given.models), optional_tables(given.validated)
    record = validated.validated() if validated else None
    weather = station_weather_year(
        load_model(models[preferred_method(list(models))]),
        job.rng("hourly"),
        record,
        HourlySettings(**config["hourly"]),
        quality=QualitySettings(**config["quality"]),
    )

    job.write(out.hours, weather.hours)
    write_weather(weather, job.file(out.epw))
    write_weather(weather, job.file(out.sam))
    with job.part("scores", out.scores, out.densities, out.correlogram):
        for name, table in score_hourly_methods(record, job.rng("hourly", "scores")).items():
            job.write(out[name], table)
