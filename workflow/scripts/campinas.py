from typing import TYPE_CHECKING

from heliosynth._workflow._job import open_job
from heliosynth._workflow._two_state import keep_simulation
from heliosynth.generators import campinas_model, convergence_table

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    model = campinas_model()
    days = keep_simulation(job, model)
    caption = "How the first years of the series approach the inputs (Tables 3 and 4 of the paper)."
    job.table("convergence", convergence_table(model, days), caption)
