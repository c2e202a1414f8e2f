"""Count the station's Markov libraries, and test a five-year one on the later years."""

from typing import TYPE_CHECKING

from heliosynth.generators import (
    MarkovSettings,
    count_libraries,
    library_tables,
    order_tables,
    short_record_trial,
)
from heliosynth.output import open_job, save_library

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    daily = job.fitting_days(snakemake.input.daily, snakemake.input.adapted).table()
    choice = order_tables(daily)
    order = choice["order"]["order"].item()
    libraries = count_libraries(lambda: [daily], MarkovSettings(**snakemake.params.settings), order)
    for path, library in zip(out.libraries, libraries.values(), strict=True):
        caption = f"Library of order {library.order} with the classes {library.name}."
        save_library(library, job.file(path, caption), job.summary.inputs)
    for name, (table, caption) in library_tables(libraries).items():
        job.write(out[name], table, caption)
    caption = "The order that the partial autocorrelation of Kt asks for."
    job.write(out.order, choice["order"], caption)
    job.write(out.pacf, choice["pacf"], "The partial autocorrelation of Kt less its month's mean.")
    caption = "Matrices of dull, middling and clear months (their number in brackets), and the "
    job.figure("library", caption + "choice of order.")
    filled = ", filled days included," * ("filled" in daily and bool(daily["filled"].any()))
    job.finding(
        f"{libraries['markov'].months:,} months{filled} went into the station's own Markov "
        f"libraries; the record asks for a chain of order {order}."
    )

    with job.part("trial", out.trial):
        measured = job.input(snakemake.input.daily).measured_days()
        trial = short_record_trial(job.site, measured, job.rng("markov"))
        job.write(out.trial, trial, "Models of the first five years, against the rest.")
        own, published = trial.set_index("variant").loc[["order by PACF", "aguiar"], "ks"]
        job.finding(
            f"A library from the first five years gives a distribution of Kt within {own:.3f} "
            f"(KS distance) of the later years'; Aguiar's published one is within {published:.3f}."
        )
