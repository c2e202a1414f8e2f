from typing import TYPE_CHECKING

from heliosynth._errors import NotEnoughData
from heliosynth._workflow._folder import StageFolder
from heliosynth._workflow._job import open_job
from heliosynth._workflow._libraries import keep_libraries
from heliosynth.output._figures._markov import library_figure

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with open_job(snakemake) as job:
    # A typical year is chosen to be ordinary, and its months are from different years.
    typical = {
        folder.summary.station
        for folder in map(StageFolder, job.paths("validate"))
        if folder.facts.get("typical_year")
    }
    pooled = [f for f in job.inputs("aggregate") if f.summary.station not in typical]
    if not pooled:
        raise NotEnoughData("No station has a measured daily record; typical years are not pooled.")
    libraries = keep_libraries(job, lambda: (f.table("daily", index="date") for f in pooled))
    job.table("stations", {"station": [f.summary.station for f in pooled]}, "The stations pooled.")
    job.figure(
        "library",
        library_figure(libraries["markov-fixed10"]),
        "Matrices of dull, middling and clear months (their number in brackets).",
    )
    job.finding(
        f"The pooled libraries hold {libraries['markov'].months:,} months of {len(pooled)} "
        f"station{'s' * (len(pooled) > 1)}. `heliosynth generate --library` uses one at any site."
    )
