"""Set all stations side by side, and list what was left out and why."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import (
    STAGES,
    join_stations,
    network_in_words,
    open_job,
    read_summary,
    stage_table,
    station_table,
    warning_lines,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out, outline = snakemake.output, snakemake.params.outline
with open_job(snakemake) as job:
    summaries = [read_summary(path) for path in snakemake.input.summaries]
    for summary in summaries:
        job.summary.inputs.update(summary.inputs)
    job.summary.facts["failures"] = [summary.failure for summary in summaries if summary.failure]
    # Nobody opens the pages of hundreds of stations to learn that a file was left out.
    job.summary.notes += warning_lines(one for one in summaries if one.stage == "clean")
    captions = {
        f"{summary.stage}_{Path(name).stem}": f"{STAGES[summary.stage].title}: {caption}"
        for summary in reversed(summaries)
        for name, caption in summary.tables.items()
    }

    job.write(
        out.stations, station_table(outline, summaries), "The stations and their main results."
    )
    caption = (
        "What became of each stage at each station, with the reason for all that was left out."
    )
    job.write(out.stages, stage_table(outline, summaries), caption)
    for path in map(Path, out.joined):
        if tables := job.inputs(snakemake.input[path.stem]):
            joined = join_stations(tables)
            job.write(path, joined, captions[path.stem], joined.attrs["units"])
            if path.stem == "validate_inventory":
                job.summary.findings += network_in_words(summaries, joined)
        else:
            job.leave_out("No station's data allow this table.", path)
    if {"generate_means.parquet", "aggregate_long_term.parquet"} & set(job.summary.tables):
        job.figure("monthly_kt", "The twelve monthly means of daily Kt at each station.")
