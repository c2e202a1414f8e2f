"""Ask a service for the station's satellite series, unless its reply is in the cache."""

from typing import TYPE_CHECKING

from heliosynth.output import atomic_path, open_job
from heliosynth.readers import fetch_satellite_reply

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    settings, source = snakemake.params.settings, job.row["source"]
    site = job.input(snakemake.input.record).site if snakemake.input.record else job.site
    reply = fetch_satellite_reply(
        site,
        source,
        url=settings[f"{source.replace('-', '_')}_url"],
        cache_folder=settings["cache_folder"],
        timeout_s=settings["timeout_s"],
        retries=settings["retries"],
    )
    with atomic_path(job.file(snakemake.output.reply, "The reply as it came.")) as scratch:
        scratch.write_bytes(reply.body)
    job.summary.inputs.update(reply.record.sources)
    job.summary.facts.update(url=reply.url, fetched=reply.fetched.isoformat())
    first, last = reply.record.frame.index[[0, -1]]
    job.finding(
        f"{reply.provider}'s estimates from {first:%Y-%m-%d} to {last:%Y-%m-%d} were fetched on "
        f"{reply.fetched}."
    )
