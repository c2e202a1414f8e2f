"""Repeat Alvarez's experiment with PageRank, with hindsight and blind."""

from typing import TYPE_CHECKING

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.filling import FillSettings, run_pagerank_experiment
from heliosynth.output import open_stage, tables_by_station
from heliosynth.quality import measured_stations

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    settings = FillSettings(**config["fill"])
    if not snakemake.params.stations:
        raise NotEnoughData(
            "No station is chosen. Name hourly stations in fill.pagerank_stations, or put yes "
            "into their column fill.alvarez_experiment of the station sheet."
        )
    stations = measured_stations(tables_by_station(given.validated))
    job.summary.left_out.update(stations.left_out)
    results = run_pagerank_experiment(
        ((label, tables.validated()) for label, tables in stations.used.items()),
        settings.pagerank_years,
        replace_suspect=settings.replace_suspect,
        apply_overrules=True,
    )

    # A label may hold anything, but the name of the station's folder is safe in a figure's name.
    folders = {label: one.paths["events"].parents[1].name for label, one in stations.used.items()}
    hours = results.tables["hours"]
    hours["folder"] = hours["station"].map(folders)
    for name, table in results.tables.items():
        job.write(out[name], table)
    job.summary.left_out.update(results.left_out)
    shifted = hours["time"] + pd.to_timedelta(hours["shift_h"], "h")
    job.summary.facts["tested"] = {
        folders[label]: {"station": label, "year": year, "months": times.dt.month.unique()}
        for (label, year), times in shifted.groupby([hours["station"], hours["year"]], sort=False)
    }
