"""Ask a service for the station's satellite series, unless its reply is in the cache."""

from typing import TYPE_CHECKING

from heliosynth.output import StageTables, atomic_path, open_stage
from heliosynth.readers import fetch_satellite_reply

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, config = snakemake.input, snakemake.output, snakemake.params.settings
with open_stage(snakemake) as job:
    settings, source = config["satellite"], job.row["source"]
    if given.record:  # Only the record knows the station's position.
        StageTables(given.record).require("record")
    reply = fetch_satellite_reply(
        job.site,
        source,
        url=settings[f"{source.replace('-', '_')}_url"],
        cache_folder=settings["cache_folder"],
        timeout_s=settings["timeout_s"],
        retries=settings["retries"],
    )
    with atomic_path(job.file(out.reply)) as scratch:
        scratch.write_bytes(reply.body)
    first, last = reply.record.frame.index[[0, -1]].strftime("%Y-%m-%d")
    job.summary.inputs.update(reply.record.sources)
    job.summary.facts.update(url=reply.url, fetched=reply.fetched.isoformat())
    job.summary.facts.update(database=reply.database)
    job.summary.facts.update(provider=reply.provider, first_day=first, last_day=last)
