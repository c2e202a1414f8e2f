"""Repeat Alvarez's experiment with PageRank, with hindsight and blind."""

from calendar import month_abbr
from typing import TYPE_CHECKING

from heliosynth import NotEnoughData, filling
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

CAPTIONS = {
    "indicators": "Table 5.2: variants chosen by day with hindsight, chosen blind by month, and "
    "fixed.",
    "parameter_counts": "Table 5.1: how often each parameter's value was in a period's best "
    "variant (hindsight).",
    "periods": "Table 5.3 for each month's days 1 to 28, by the length of the period and the "
    "protocol.",
    "best_variants": "Appendices B to G: the best variant of each period, with hindsight.",
    "hours": "Each hour beside its estimate, by the length of the period and the protocol.",
}

with open_job(snakemake) as job:
    settings = filling.FillSettings(**snakemake.params.settings)
    if not settings.pagerank_stations:
        raise NotEnoughData("The config names no hourly station in fill.pagerank_stations.")
    inputs = {str(one.station): one for one in job.measured_inputs(snakemake.input.validated)}
    records = ((station, tables.validated()) for station, tables in inputs.items())
    results = filling.run_pagerank_experiment(records, settings.pagerank_years)
    job.summary.left_out.update(results.left_out)
    # A label may hold anything, but the name of the station's folder is safe in a figure's name.
    hours = results.tables["hours"]
    folders = {name: tables.paths["events"].parents[1].name for name, tables in inputs.items()}
    hours["folder"] = hours["station"].map(folders)

    for name, caption in CAPTIONS.items():
        job.write(snakemake.output[name], results.tables[name], caption)
    job.finding(results.in_words())
    job.figure("protocols", "Errors with hindsight and blind.")
    for (station, year), times in hours.groupby(["station", "year"], sort=False)["time"]:
        caption = "clear, changing and unsettled days (Figures 5.1 to 5.5)."
        job.figure(f"{folders[station]}_skies", f"{station}, {year}: {caption}")
        for month in times.dt.month.unique():
            caption = f"{month_abbr[month]} {year}: estimates by the length of the period"
            job.figure(f"{folders[station]}_{month:02d}", f"{station}, {caption} (appendices).")
