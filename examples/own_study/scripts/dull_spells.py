"""Find the mean length of each year's longest run of dull days, for each generator."""

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from heliosynth.output import write_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

rows = []
for path in map(Path, snakemake.input.series):
    days = pd.read_parquet(path)
    dull = days["kt"] < snakemake.params.dull_kt
    days_so_far = dull.groupby((~dull).cumsum()).cumsum()
    longest_days = days_so_far.groupby(days["year"]).max().mean()
    rows.append({"method": path.stem, "longest_dull_spell_days": longest_days})
write_table(pd.DataFrame(rows), snakemake.output.table)
