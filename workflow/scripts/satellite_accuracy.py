"""Judge satellites' series against the measured records beside them."""

from typing import TYPE_CHECKING

from heliosynth.evaluation import SatellitePair, satellite_accuracy
from heliosynth.output import open_stage, tables_by_station
from heliosynth.quality import QualitySettings, daily_totals, measured_stations, validate_record
from heliosynth.readers import read_station_satellite

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    quality = QualitySettings(**config["quality"])
    stations = measured_stations(tables_by_station(given.daily))
    job.summary.left_out.update(stations.left_out)
    pairs = {}
    for label, tables in stations.used.items():
        series = snakemake.params.series[label]
        record = read_station_satellite(
            series["paths"], series["row"], tables.site, beside_ground=True
        )
        estimates = daily_totals(validate_record(record, quality), quality)
        pairs[label] = SatellitePair(
            tables.site, tables.measured_days(), estimates, record.reanalysis
        )
        job.summary.inputs.update(record.sources)

    job.write(out.inputs, satellite_accuracy(pairs, seed=job.seed))
    job.summary.facts.update(places=len(pairs))
