"""A library: one transition matrix for each class of monthly mean Kt.

A chain of order n remembers n states. Its matrix has a row for each such history, numbered as the
digits of a number with the oldest day first, and a column for each next state. The libraries that
Macagnan (1989) prints are shipped, and their misprints are corrected on loading.
"""

import csv
from functools import cache
from typing import Annotated, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import BaseModel, ConfigDict, Field, model_validator

from heliosynth._bundle import bundled
from heliosynth._errors import InputError, did_you_mean
from heliosynth._short_repr import summary
from heliosynth._types import FloatArray, IntArray

DEFAULT_STATES = 10
MAX_STATES = 50
MAX_CLASSES = 50
MAX_ORDER = 3
PUBLISHED_LIBRARIES = ("mtm1", "mtm2", "mtm3", "mtm4", "mtm5")
# A counted row with fewer transitions is topped up to this many from the order below.
LEAST_ROW_COUNT = 5
# A counted class with fewer months is thin: it has under 150 transitions for its 100 or so cells.
LEAST_CLASS_MONTHS = 5

_Row = Annotated[
    tuple[Annotated[int | float, Field(ge=0)], ...], Field(min_length=2, max_length=MAX_STATES)
]
_STRICT = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

_LOST = {("mtm4", 1): ("mtm2", 1), ("mtm4", 2): ("mtm1", 1), ("mtm4", 3): ("mtm1", 2)}

# Lines of a file by library and matrix.
_Lines = dict[tuple[str, int], list[dict[str, str]]]


class MarkovClass(BaseModel):
    """The matrix of one class, whose states divide ``kt_min`` to ``kt_max`` equally."""

    model_config = _STRICT

    kt_min: float = Field(ge=0)
    kt_max: float = Field(le=1)
    # Counted transitions; or, where ``months`` is None, published probabilities.
    transitions: tuple[_Row, ...] = Field(min_length=1)
    months: int | None = None
    # Why the matrix is not this class's own, if it is not.
    stand_in: str = ""

    def __repr__(self) -> str:
        return summary(self, self)

    __str__ = __repr__

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.kt_min >= self.kt_max:
            raise ValueError("kt_min must be below kt_max")
        if len(set(map(len, self.transitions))) > 1:
            raise ValueError("the rows of a matrix must be equally long")
        totals = self.row_totals
        if not (totals.all() if self.months is None else totals.any()):
            raise ValueError("a matrix lacks transitions")
        return self

    @property
    def states(self) -> int:
        return len(self.transitions[0])

    @property
    def row_totals(self) -> FloatArray:
        # This adds from left to right. Python's own sum rounds differently from 3.12 on.
        return np.array([np.cumsum([0.0, *row])[-1] for row in self.transitions])

    @property
    def midpoints(self) -> FloatArray:
        """The Kt in the middle of each state."""
        centres = np.arange(self.states) + 0.5
        return self.kt_min + centres * (self.kt_max - self.kt_min) / self.states

    @property
    def probabilities(self) -> FloatArray:
        """The stochastic matrix: every row sums to 1, thin and empty ones included."""
        weights = np.array(self.transitions, dtype=float)
        if self.months is None:
            return weights / weights.sum(axis=1, keepdims=True)
        return _topped_up(weights)

    @property
    def stationary(self) -> FloatArray:
        """The long-run share of days in each state."""
        return stationary_states(self.probabilities)

    @property
    def stationary_mean_kt(self) -> float:
        return float(self.stationary @ self.midpoints)


class MarkovLibrary(BaseModel):
    """Transition matrices by class of monthly mean Kt. Its fields are what a library file holds.

    Attributes:
        name: That of a published library, or of the scheme of classes, such as ``equal10``. It is
            ``custom`` and the number of classes if their edges were given.
        order: What a chain remembers [days].
        edges: The highest monthly mean Kt of each class but the last.
        classes: Each has ``kt_min``, ``kt_max``, ``transitions``, ``months``, ``probabilities`` and
            ``stationary``. None stands for a class in which no month of the records fell.
    """

    model_config = _STRICT

    name: str
    order: int = Field(ge=1, le=MAX_ORDER)
    edges: tuple[float, ...]
    classes: tuple[MarkovClass | None, ...]

    def __repr__(self) -> str:
        return summary(self, self)

    __str__ = __repr__

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.classes) != len(self.edges) + 1 or list(self.edges) != sorted(self.edges):
            raise ValueError("there must be one class more than edges, and edges must rise")
        if len({held.states for held in self.classes if held}) != 1:
            raise ValueError("there must be a matrix, and all must have the same number of states")
        rows = self.states**self.order
        if {len(held.transitions) for held in self.classes if held} != {rows}:
            raise ValueError(f"order {self.order} needs matrices of {rows} rows")
        return self

    @property
    def states(self) -> int:
        """The number of states of daily Kt in each class."""
        return next(filter(None, self.classes)).states

    @property
    def months(self) -> int:
        """The number of months that were counted; 0 for a published library."""
        return sum(self.class_months)

    @property
    def class_months(self) -> tuple[int, ...]:
        """The number of months that were counted in each class; all 0 for a published library."""
        return tuple((held.months or 0) if held else 0 for held in self.classes)

    @property
    def thin_classes(self) -> tuple[int, ...]:
        """The classes, numbered from 1, with fewer than five months; none if it is published."""
        numbered = enumerate(self.class_months, 1) if self.months else ()
        return tuple(number for number, months in numbered if months < LEAST_CLASS_MONTHS)

    def thin_months(self, monthly_kt: ArrayLike) -> list[int]:
        """Return the months, numbered from 1, whose mean falls in one of the ``thin_classes``.

        Args:
            monthly_kt: A site's means of daily Kt, January to December.
        """
        thin = np.isin(class_index(self.edges, monthly_kt) + 1, self.thin_classes)
        return (np.flatnonzero(thin) + 1).tolist()

    def class_for(self, mean_kt: float) -> MarkovClass:
        """Return the class of a monthly mean or, if it is empty, the one of nearest mean.

        Args:
            mean_kt: The month's mean of daily Kt.
        """
        return self.classes[int(class_index(self.edges, mean_kt))] or min(
            filter(None, self.classes), key=lambda held: abs(held.stationary_mean_kt - mean_kt)
        )


def class_index(edges: ArrayLike, mean_kt: ArrayLike) -> IntArray:
    """Return the class, from 0, of each monthly mean. An edge belongs to the class below it."""
    return np.searchsorted(np.asarray(edges), np.asarray(mean_kt) - 1e-9)


def stationary_histories(probabilities: FloatArray) -> FloatArray:
    """Return the long-run probability of each row's history."""
    share = np.full(len(probabilities), 1 / len(probabilities))
    for _ in range(2000):
        flow = share[:, None] * probabilities
        change = flow.reshape(probabilities.shape[1], -1).sum(axis=0) - share
        if np.abs(change).max() < 1e-11:
            break
        # Less than a full step, so that a periodic chain settles too.
        share += 0.8 * change
    return share / share.sum()


def stationary_states(probabilities: FloatArray) -> FloatArray:
    """Return the long-run probability of each state. Macagnan (1989), section 5.3.2."""
    return stationary_histories(probabilities).reshape(-1, probabilities.shape[1]).sum(axis=0)


def _topped_up(counts: FloatArray) -> FloatArray:
    """Normalise counts, filling thin rows from the chain that forgets the oldest day.

    Below order 1 lies the plain frequency of the states. Without this, a row with one transition
    would be a certainty, and one that leads to itself a trap.
    """
    if len(counts) == 1:
        return counts / counts.sum()
    states = counts.shape[1]
    below = np.tile(_topped_up(counts.reshape(states, -1, states).sum(axis=0)), (states, 1))
    lacking = np.maximum(LEAST_ROW_COUNT - counts.sum(axis=1, keepdims=True), 0)
    filled = counts + lacking * below
    return filled / filled.sum(axis=1, keepdims=True)


@cache
def published_library(name: str, *, corrected: bool = True) -> MarkovLibrary:
    """Return a printed library, which has probabilities in place of counts.

    Args:
        name: Macagnan's ``mtm1`` to ``mtm5``, of which ``mtm3`` is that of Aguiar and others; or
            ``adaro``, the one matrix that Adaro and others print.
        corrected: Correct the misprints.

    References:
        Macagnan (1989), Estudo de modelos de sintetização de dados de radiação solar, MSc thesis,
        UFRGS. Aguiar, Collares-Pereira and Conde (1988), Simple procedure for generating sequences
        of daily radiation values using a library of Markov transition matrices, Solar Energy 40.
    """
    printed = {key[1]: lines[0] for key, lines in _read("classes").items() if key[0] == name}
    if not printed:
        choice = did_you_mean(name, [*PUBLISHED_LIBRARIES])
        raise InputError(f"No published library is called '{name}'. {choice}")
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
    for correction in _read("corrections").get(key, []) if corrected else []:
        line = rows[int(correction["row"]) - 1] if correction["row"] else limits
        line[correction["column"]] = correction["corrected"]
    return MarkovClass(
        kt_min=float(limits["kt_min"]),
        kt_max=float(limits["kt_max"]),
        transitions=tuple(
            tuple(float(row[f"p{j + 1}"]) for j in range(DEFAULT_STATES)) for row in rows
        ),
    )


@cache
def _read(name: str) -> _Lines:
    lines: _Lines = {}
    with (bundled("resources/markov") / f"{name}.csv").open(encoding="utf-8", newline="") as file:
        for line in csv.DictReader(file):
            lines.setdefault((line["library"], int(line["matrix"])), []).append(line)
    return lines
