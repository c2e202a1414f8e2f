"""Correct a satellite's series by the station's record, or else choose the better of the two."""

from typing import TYPE_CHECKING

from heliosynth.filling import adapt_station
from heliosynth.output import available_files, open_stage, optional_tables
from heliosynth.quality import QualitySettings
from heliosynth.readers import read_station_satellite

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    ground = optional_tables(given.validated)
    paths = snakemake.params.satellite["paths"] or list(available_files(given.reply).values())
    site = job.site if job.summary.site else None
    result = adapt_station(
        lambda: read_station_satellite(paths, job.row, site, beside_ground=True),
        ground.validated() if ground else None,
        QualitySettings(**config["quality"]),
    )

    job.summary.facts.update(result.facts)
    if result.error:
        raise result.error
    assert result.satellite is not None
    job.set_record(result.satellite, ground_years=result.ground_years)
    for name, table in result.tables.items():
        job.write(out[name], table)
    for name, reason in result.left_out.items():
        job.leave_out(reason, out[name])
    job.leave_out("The satellite's series covers too few missing days to test them.", out.gap_bias)
    if result.gap_bias is not None:
        job.write(out.gap_bias, result.gap_bias)
