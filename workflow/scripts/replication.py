"""Repeat the published tables for the same cities on the study's records."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.evaluation import ReplicationSettings, replicate
from heliosynth.output import StageTables, open_stage, tables_by_station
from heliosynth.statistics import DistributionSettings

if TYPE_CHECKING:
    import pandas as pd
    from snakemake.iocontainers import snakemake


def measured(stage: str, label: str) -> StageTables:
    if label not in by_stage[stage]:
        raise NotEnoughData(f"There is no {stage} stage.")
    tables = by_stage[stage][label]
    if tables.satellite:
        raise NotEnoughData(
            "The papers' tables are of measurements, and this is a satellite's series."
        )
    return tables


def pagerank_table(name: str) -> "pd.DataFrame":
    if not given.pagerank:
        raise NotEnoughData("There is no pagerank stage.")
    return StageTables(given.pagerank).table(name)


given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    settings = ReplicationSettings(**config["replication"])
    if not settings.stations:
        raise NotEnoughData("The config's 'replication' section names no station.")
    by_stage = {
        stage: tables_by_station(given[stage], with_left_out=True)
        for stage in ("validate", "aggregate")
    }
    table, left_out = replicate(
        settings,
        lambda label: measured("validate", label).validated(),
        lambda label: measured("aggregate", label).table(),
        pagerank_table,
        seed=job.seed,
        distributions=DistributionSettings(**config["distributions"]),
    )

    units = dict.fromkeys(["published", "ours", "ours_blind"], "as in the printed table")
    job.write(out.replication, table, units)
    job.summary.left_out.update(left_out)
