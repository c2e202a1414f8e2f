"""The libraries that Macagnan (1989) prints, with their misprints mended on loading."""

import csv
from functools import cache

from heliosynth._bundle import bundled
from heliosynth._errors import InputError, did_you_mean
from heliosynth.generators._markov._library import STATES, MarkovClass, MarkovLibrary
from heliosynth.generators._settings import PUBLISHED_LIBRARIES

_LOST = {("mtm4", 1): ("mtm2", 1), ("mtm4", 2): ("mtm1", 1), ("mtm4", 3): ("mtm1", 2)}

# Lines of a file by library and matrix.
_Lines = dict[tuple[str, int], list[dict[str, str]]]


@cache
def published_library(name: str, *, corrected: bool = True) -> MarkovLibrary:
    """Return ``mtm1`` to ``mtm5``; ``mtm3`` is that of Aguiar and others (1988)."""
    if name not in PUBLISHED_LIBRARIES:
        choice = did_you_mean(name, [*PUBLISHED_LIBRARIES])
        raise InputError(f"No published library is called '{name}'. {choice}")
    printed = {key[1]: lines[0] for key, lines in _read("classes").items() if key[0] == name}
    return MarkovLibrary(
        name=name,
        order=1,
        edges=tuple(float(line["mean_kt_up_to"]) for line in list(printed.values())[:-1]),
        classes=tuple(published_class(name, matrix, corrected=corrected) for matrix in printed),
    )


def published_class(library: str, matrix: int, *, corrected: bool = True) -> MarkovClass:
    """Return one matrix, numbered from 1. Adaro and others' only one is ``("adaro", 3)``."""
    key = library, matrix
    if key in _LOST:
        other, number = _LOST[key]
        note = f"matrix {matrix} of {library} is lost, so matrix {number} of {other} stands in"
        stand_in = published_class(other, number, corrected=corrected)
        return stand_in.model_copy(update={"stand_in": note})
    limits = dict(_read("classes")[key][0])
    rows = [dict(line) for line in _read("matrices")[key]]
    for mend in _read("corrections").get(key, []) if corrected else []:
        line = rows[int(mend["row"]) - 1] if mend["row"] else limits
        line[mend["column"]] = mend["corrected"]
    return MarkovClass(
        kt_min=float(limits["kt_min"]),
        kt_max=float(limits["kt_max"]),
        transitions=tuple(tuple(float(row[f"p{j + 1}"]) for j in range(STATES)) for row in rows),
    )


@cache
def _read(name: str) -> _Lines:
    lines: _Lines = {}
    with (bundled("resources/markov") / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        for line in csv.DictReader(file):
            lines.setdefault((line["library"], int(line["matrix"])), []).append(line)
    return lines
