from typing import TYPE_CHECKING

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._job import open_job
from heliosynth.generators import format_stations, training_station
from heliosynth.output import write_text

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    typical = {f.summary.station for f in job.inputs("validate") if f.facts.get("typical_year")}
    stations = []
    for folder in job.folders("aggregate"):
        with job.part(str(folder.summary.station)):
            if not folder.done or folder.summary.station in typical:
                raise NotEnoughData(folder.summary.reason or "A typical year is not a record.")
            stations.append(training_station(folder.site, folder.table("daily", index="date")))
    if not stations:
        raise NotEnoughData("No station has a record that is long enough to train on.")
    caption = "The trained model. To ship it, copy it to resources/."
    write_text(job.file("persistent_model.json", caption), format_stations(stations))
    years = sum(station.climate.days.sum() for station in stations) / 365.25
    job.finding(f"The model was trained on {years:.0f} years of {len(stations)} stations.")
