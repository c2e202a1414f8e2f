"""Repeat the published tables for the same cities on the study's records."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData, evaluation
from heliosynth.output import StageTables, open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake


def tables_of(stage: str, station: str | None) -> StageTables:
    if (stage, station) not in inputs:
        raise NotEnoughData(f"There is no {stage} stage.")
    if inputs[stage, station].satellite:
        raise NotEnoughData(
            "The papers' tables are of measurements, and this is a satellite's series."
        )
    return inputs[stage, station]


with open_job(snakemake) as job:
    settings = evaluation.ReplicationSettings(**snakemake.params.settings)
    if not settings.stations:
        raise NotEnoughData("The config's 'replication' section names no station.")
    inputs = {
        (stage, tables.station): tables
        for stage in ("validate", "aggregate", "pagerank")
        for tables in job.inputs(snakemake.input[stage], left_out=True)
    }
    table, left_out = evaluation.replicate(
        settings,
        lambda station: tables_of("validate", station).validated(),
        lambda station: tables_of("aggregate", station).table(),
        lambda name: tables_of("pagerank", None).table(name),
        seed=job.seed,
    )
    job.summary.left_out.update(left_out)

    units = dict.fromkeys(["published", "ours", "ours_blind"], "as in the printed table")
    caption = "The published tables beside the same cities' records in this study."
    job.write(snakemake.output.replication, table, caption, units=units)
    job.figure("then_and_now", "The leading number of each table.")
    job.finding(
        f"{len(table):,} published numbers are repeated on {table['station'].nunique()} stations. "
        "The years and sensors are not the authors', so a difference is not a failure."
    )
