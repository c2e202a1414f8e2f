"""Set all stations side by side, and list what was left out and why."""

from pathlib import Path
from typing import TYPE_CHECKING

from heliosynth.output import (
    join_stations,
    network_facts,
    open_stage,
    read_facts,
    stage_table,
    station_table,
    tables_by_station,
    warning_lines,
)

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

given, out, outline = snakemake.input, snakemake.output, snakemake.params.outline
with open_stage(snakemake) as job:
    summaries = [read_facts(path) for path in given.facts]
    for summary in summaries:
        job.summary.inputs.update(summary.inputs)

    job.write(out.stations, station_table(outline, summaries))
    job.write(out.stages, stage_table(outline, summaries, snakemake.params.stages))
    job.leave_out("No station's data allow this table.", out.joined)
    first_tables = {}
    for path in map(Path, out.joined):
        if tables := list(tables_by_station(given[path.stem]).values()):
            joined = join_stations(tables)
            job.write(path, joined, joined.attrs["units"])
            (first,) = tables[0].paths.values()
            first_tables[path.stem] = Path(*first.parts[-4:]).as_posix()
    job.summary.facts.update(
        network_facts(summaries),
        failures=[summary.failure for summary in summaries if summary.failure],
        reading_warnings=warning_lines(one for one in summaries if one.stage == "clean"),
        first_tables=first_tables,
    )
