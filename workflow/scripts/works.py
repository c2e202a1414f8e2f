"""Compute what the five works' tables and figures need beyond the other stages."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from heliosynth.evaluation import work_tables
from heliosynth.output import Provenance, open_stage, open_work, write_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_stage(snakemake) as job:
    data, stations, incomplete = Path(out.data), [], {}
    provenance = Provenance(job.seed, job.summary.inputs)
    data.mkdir(exist_ok=True)
    for plan in snakemake.params.plans:
        sources = open_work(plan, data.parents[2])
        tables, incomplete[sources.work] = work_tables(sources)
        for name, table in tables.items():
            write_table(table, data / f"{sources.work}_{name}.parquet", provenance)
        chosen_by = "config" if sources.named else "order in the sheet"
        stations += [
            (sources.work, one.label, one.place, chosen_by, sources.refusals.get(one.label, ""))
            for one in sources.candidates
        ]

    columns = ["work", "station", "place", "chosen_by", "refused"]
    job.write(out.stations, pd.DataFrame(stations, columns=columns, dtype="string"))
    job.summary.facts["incomplete"] = incomplete
