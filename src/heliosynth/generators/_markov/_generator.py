"""Daily Kt from a Markov library, published or counted from a record."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import Field

from heliosynth._calendar import MONTH_NAMES, Calendar
from heliosynth._errors import InputError, NotEnoughData, did_you_mean, warn
from heliosynth._site import Site
from heliosynth._types import FloatArray
from heliosynth.generators._markov._build import build_library
from heliosynth.generators._markov._chain import TOLERANCE, Chain, chain_for
from heliosynth.generators._markov._library import MarkovLibrary
from heliosynth.generators._markov._order import choose_order
from heliosynth.generators._markov._published import published_library
from heliosynth.generators._markov._walk import MAX_DRAWS, PLACEMENT_CODES, walk_months
from heliosynth.generators._methods import model_from_means, unused_option
from heliosynth.generators._model import DailyModel
from heliosynth.generators._monthly_means import record_means
from heliosynth.generators._settings import CLASSES_OF_METHOD, EdgeSource, Placement

if TYPE_CHECKING:
    import pandas as pd


class MarkovModel(DailyModel):
    """A library, and how it is walked."""

    placement: Placement = "interpolated"
    # None lets monthly means vary freely, as Adaro and others do.
    tolerance: float | None = Field(default=TOLERANCE, ge=0.001)
    library: MarkovLibrary

    def stream(
        self, pieces: Iterable[Calendar], rng: np.random.Generator
    ) -> Iterator[dict[str, FloatArray]]:
        chains = self._monthly_chains()
        cumulative = np.array([_cumulative(chain.probabilities) for chain in chains])
        limits = np.array([(chain.low, chain.high) for chain in chains])
        targets, tolerance = np.array(self.monthly_kt), self.tolerance or np.inf
        placement = PLACEMENT_CODES[self.placement]
        recent = np.full(self.library.order, targets[-1])
        for piece in pieces:
            lengths = piece.month_lengths.ravel()
            kt = np.empty(lengths.sum())
            if walk_months(
                rng, lengths, cumulative, limits, targets, tolerance, placement, recent, kt
            ):
                warn(
                    f"{self.method}: some months were not within {tolerance:g} of their mean after "
                    f"{MAX_DRAWS} draws, so the nearest draw was kept."
                )
            yield {"kt": kt}

    def _monthly_chains(self) -> list[Chain]:
        """Return the twelve chains, and say where one is not the library's own."""
        classes = [self.library.class_for(mean) for mean in self.monthly_kt]
        for note in sorted({held.stand_in for held in classes} - {""}):
            warn(f"{self.method}: {note}.")
        chains = [
            chain_for(held, mean, self.tolerance)
            for held, mean in zip(classes, self.monthly_kt, strict=True)
        ]
        shifted = [MONTH_NAMES[month] for month in range(12) if chains[month].extrapolated]
        if shifted:
            warn(
                f"{self.method}: the library hardly ever gives a month with the mean Kt of "
                f"{', '.join(shifted)}, so its matrix was shifted to that mean. The mean is right; "
                "the spread of the days is extrapolated."
            )
        return chains


def from_means(
    method: str,
    site: Site,
    monthly_kt: Sequence[float],
    *,
    library: MarkovLibrary | None = None,
    placement: Placement = "interpolated",
    hold_months: bool | None = None,
) -> MarkovModel:
    """Return a model on a published library, or on one that was built before.

    ``hold_months`` redraws each month until it is within 0.01 of its long-term mean, which every
    method but ``adaro`` does by default.
    """
    if placement not in PLACEMENT_CODES:
        choice = did_you_mean(placement, list(PLACEMENT_CODES))
        raise InputError(f"Unknown placement '{placement}'. {choice}")
    if method not in CLASSES_OF_METHOD:
        if library is not None:
            raise unused_option(method, "library")
        library = published_library("mtm3" if method == "aguiar" else method)
    elif library is None:
        raise NotEnoughData(
            f"The method '{method}' counts its library from a daily record of irradiation, and "
            "there is none. Fit it to one, give it a library with --library, or choose a published "
            "one such as 'aguiar'."
        )
    held = method != "adaro" if hold_months is None else hold_months
    return MarkovModel(
        method=method,
        site=site,
        monthly_kt=tuple(monthly_kt),
        library=library,
        placement=placement,
        tolerance=TOLERANCE if held else None,
    )


def from_record(
    method: str,
    site: Site,
    daily: "pd.DataFrame",
    *,
    order: int | None = None,
    edges_from: EdgeSource | None = None,
    **options: Any,
) -> DailyModel:
    """Return a model with the record's means and, unless the method brings one, its library.

    The order is 1 unless given; ``adaro`` takes it from the partial autocorrelation.
    """
    if edges_from is not None and not CLASSES_OF_METHOD.get(method, "").startswith("equal"):
        raise unused_option(method, "edges_from")
    monthly_kt, years = record_means(site, daily)
    if method in CLASSES_OF_METHOD and "library" not in options:
        if order is None:
            order = choose_order(daily).order if method == "adaro" else 1
        options["library"] = build_library(
            [daily], CLASSES_OF_METHOD[method], edges_from=edges_from or "daily", order=order
        )
    elif order is not None or edges_from is not None:
        raise unused_option(method, "edges_from" if order is None else "order")
    model = model_from_means(site, monthly_kt, method, **options)
    return model.model_copy(update={"record_years": years})


def _cumulative(probabilities: FloatArray) -> FloatArray:
    """Return each row's running sum from exactly 0 to exactly 1."""
    sums = np.pad(np.cumsum(probabilities, axis=1), ((0, 0), (1, 0)))
    return sums / sums[:, -1:]
