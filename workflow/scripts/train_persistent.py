"""Rebuild resources/persistent_model.json; see config/training.yaml."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.generators import format_stations, training_station
from heliosynth.output import open_job, write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    stations = []
    for folder in job.inputs(snakemake.input.daily, left_out=True):
        with job.part(str(folder.station)):
            if folder.reason or folder.typical_year:
                raise NotEnoughData(folder.reason or "A typical year is not a record.")
            stations.append(training_station(folder.site, folder.table("daily")))
    if not stations:
        raise NotEnoughData("No station has a record that is long enough to train on.")
    caption = "The trained model. To ship it, copy it to resources/."
    write_text(job.file(out.model, caption), format_stations(stations))
    years = sum(station.climate.days.sum() for station in stations) / 365.25
    job.finding(f"The model was trained on {years:.0f} years of {len(stations)} stations.")
