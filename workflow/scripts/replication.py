from typing import TYPE_CHECKING

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._job import open_job
from heliosynth.evaluation import ReplicationSettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    settings = job.settings(ReplicationSettings)
    if not settings.stations:
        raise NotEnoughData("The config's 'replication' section names no station.")
    # Most studies stop above, and need not wait for these.
    from heliosynth._workflow._replication import replication_table
    from heliosynth.output._figures._published import then_and_now

    table = replication_table(job, settings)
    units = dict.fromkeys(["published", "ours", "ours_blind"], "as in the printed table")
    caption = "The published tables beside the same cities' records in this study."
    job.table("replication", table, caption, units=units)
    job.figure("then_and_now", then_and_now(table), "The leading number of each table.")
    job.finding(
        f"{len(table):,} published numbers are repeated on {table['station'].nunique()} stations. "
        "The years and sensors are not the authors', so a difference is not a failure."
    )
