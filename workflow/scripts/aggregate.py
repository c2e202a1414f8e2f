"""Total the local days and describe their clearness (Macagnan, chapter 2)."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.filling import check_gaps
from heliosynth.output import StageTables, open_stage, optional_tables, tables_by_station
from heliosynth.quality import QualitySettings, choose_neighbours
from heliosynth.statistics import aggregate_record

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    validated, filled = StageTables(given.validated).validated(), optional_tables(given.filled)
    quality = QualitySettings(**config["quality"])
    result = aggregate_record(validated, quality, filled_daily=filled.table() if filled else None)

    for name, table in result.tables.items():
        job.write(out[name], table)
    parts = {"normality": [out.normality], "cumulative": [out.cumulative, out.theories]}
    for part, reason in result.left_out.items():
        job.leave_out(reason, parts[part], part=part)
    near = choose_neighbours(
        tables_by_station(given.neighbours), named=snakemake.params.named_neighbours
    )
    neighbours = ((f"the neighbour {label}", one.validated()) for label, one in near.used.items())
    try:
        job.write(out.gap_bias, check_gaps(validated, neighbours, quality))
    except NotEnoughData as error:
        job.leave_out(str(error), out.gap_bias)
    job.summary.facts.update(result.facts)
    years = "satellite_years" if validated.satellite else "usable_years"
    job.summary.headline[years] = round(result.facts["usable_days"] / 365.25, 1)
    job.summary.headline["mean_kt"] = result.facts["mean_kt"]
