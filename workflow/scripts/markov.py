"""Count the station's Markov libraries, and test a five-year one on the later years."""

from typing import TYPE_CHECKING

import pandas as pd

from heliosynth._workflow._libraries import keep_libraries
from heliosynth.generators import choose_order, short_record_trial, trial_in_words
from heliosynth.output import open_job

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

out = snakemake.output
with open_job(snakemake) as job:
    daily = job.input(snakemake.input.daily).table()
    choice = choose_order(daily)
    libraries = keep_libraries(job, snakemake, lambda: [daily], adaro_order=choice.order)
    order = {"order": choice.order, "significant_lags": choice.significant_lags}
    order_row = order | {f"pacf{lag}": choice.pacf[lag - 1] for lag in (1, 2, 3)}
    job.write(
        out.order,
        pd.DataFrame([order_row | {"limit": choice.limit}]),
        "The order that the partial autocorrelation of Kt asks for.",
    )
    job.finding(
        f"{libraries['markov'].months:,} months went into the station's own Markov libraries; the "
        f"record asks for a chain of order {choice.order}."
    )
    with job.part("trial", out.trial):
        trial = short_record_trial(job.site, daily, job.rng("markov"))
        job.write(out.trial, trial, "Models of the first five years, against the rest.")
        job.finding(trial_in_words(trial))
    job.figure(
        "library",
        "Matrices of dull, middling and clear months (their number in brackets), and the choice "
        "of order.",
    )
