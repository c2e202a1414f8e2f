"""Repeat the published tables for the same cities on the study's records."""

from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth.evaluation import ReplicationSettings
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    settings = ReplicationSettings(**snakemake.params.settings)
    if not settings.stations:
        raise NotEnoughData("The config's 'replication' section names no station.")
    # Most studies stop above, and need not wait for these.
    from heliosynth._workflow._replication import replication_table

    table = replication_table(job, snakemake, settings)
    units = dict.fromkeys(["published", "ours", "ours_blind"], "as in the printed table")
    caption = "The published tables beside the same cities' records in this study."
    job.write(out.replication, table, caption, units=units)
    job.figure("then_and_now", "The leading number of each table.")
    job.finding(
        f"{len(table):,} published numbers are repeated on {table['station'].nunique()} stations. "
        "The years and sensors are not the authors', so a difference is not a failure."
    )
