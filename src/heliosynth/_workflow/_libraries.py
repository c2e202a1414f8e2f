"""Build and keep the Markov libraries of one station, or of the whole study."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import pandas as pd

from heliosynth.generators import (
    CLASSES_OF_METHOD,
    MarkovLibrary,
    MarkovSettings,
    Recipe,
    build_libraries,
    class_table,
    stationary_table,
    transition_table,
)
from heliosynth.output import Job, save_library


def keep_libraries(
    job: Job,
    snakemake: Any,
    read_records: Callable[[], Iterable[pd.DataFrame]],
    adaro_order: int | None = None,
) -> dict[str, MarkovLibrary]:
    """Write a library for each method that counts its own; ``adaro``'s if its order is given."""
    settings = MarkovSettings(**snakemake.params.settings)
    orders = dict.fromkeys(CLASSES_OF_METHOD, settings.order) | {"adaro": adaro_order}
    recipes = {
        method: Recipe(CLASSES_OF_METHOD[method], settings.edges_from, order)
        for method, order in orders.items()
        if order is not None
    }
    libraries = dict(zip(recipes, build_libraries(read_records, [*recipes.values()]), strict=True))
    for method, library in libraries.items():
        caption = f"Library of order {library.order} with the classes {library.name}."
        path = Path(snakemake.output.summary).with_name(f"{method}.json")
        save_library(library, job.file(path, caption), job.summary.inputs)
    job.write(
        snakemake.output.classes,
        class_table(libraries),
        "Each class of monthly mean Kt that has months.",
    )
    job.write(
        snakemake.output.transitions,
        transition_table(libraries),
        "Counts and probabilities by cell.",
    )
    job.write(
        snakemake.output.stationary,
        stationary_table(libraries),
        "Long-run share of days in each state.",
    )
    return libraries
