"""The outputs that a station's Markov libraries and the pooled ones have in common."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from heliosynth.generators import (
    MarkovLibrary,
    ModelSettings,
    class_counts,
    kt_density,
    tabulate_libraries,
)
from heliosynth.output._models import save_library
from heliosynth.output._stage_job import StageJob

if TYPE_CHECKING:
    import pandas as pd


def write_libraries(
    job: StageJob,
    outputs: Any,
    libraries: Mapping[str, MarkovLibrary],
    records: Iterable["pd.DataFrame"],
    model_settings: ModelSettings,
) -> None:
    """Write the tables, files and facts of a stage that counts Markov libraries.

    Args:
        job: The stage's job.
        outputs: The rule's named outputs: the tables of ``tabulate_libraries``, ``class_counts``,
            ``kt_density``, and ``libraries``, which has a file named after each method.
        libraries: By method, as ``count_libraries`` returns them.
        records: The daily tables from which they were counted.
        model_settings: The settings with which they were counted.
    """
    for name, table in tabulate_libraries(libraries).items():
        job.write(outputs[name], table)
    job.write(outputs.class_counts, class_counts(libraries, model_settings))
    job.write(outputs.kt_density, kt_density(records))
    for path in map(Path, outputs.libraries):
        save_library(libraries[path.stem], job.file(path), job.summary.inputs)
    job.summary.facts.update(
        months=libraries["markov"].months,
        libraries={
            f"{method}.json": {"order": library.order, "classes": library.name}
            for method, library in libraries.items()
        },
    )
