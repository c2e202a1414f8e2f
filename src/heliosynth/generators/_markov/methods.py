"""The Markov methods: each walks a published library, or one that is counted from records."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, get_args

from heliosynth import Site
from heliosynth._errors import NotEnoughData, warn
from heliosynth._setting_names import named
from heliosynth.generators._info import GeneratorInfo
from heliosynth.generators._markov import counting
from heliosynth.generators._markov.chains import TOLERANCE, MarkovModel, Placement
from heliosynth.generators._markov.library import (
    LEAST_CLASS_MONTHS,
    MarkovLibrary,
    published_library,
)
from heliosynth.generators._model import check_choice, unused_option
from heliosynth.generators._monthly_means import record_means

if TYPE_CHECKING:
    import pandas as pd

# The method whose classes are the user's choice, and which can therefore walk any library.
GENERAL_MARKOV_METHOD = "markov"
_PLACEMENT = {"placement": "generate.placement"}


@dataclass(frozen=True)
class _Walker:
    """``held`` redraws each month until it is within 0.01 of its long-term mean, by default."""

    held: bool

    def model(
        self,
        method: str,
        site: Site,
        monthly_kt: Sequence[float],
        library: MarkovLibrary,
        placement: Placement,
        hold_months: bool | None,
    ) -> MarkovModel:
        check_choice("placement", placement, get_args(Placement))
        held = self.held if hold_months is None else hold_months
        return MarkovModel(
            method=method,
            site=site,
            monthly_kt=tuple(monthly_kt),
            library=library,
            placement=placement,
            tolerance=TOLERANCE if held else None,
        )


@dataclass(frozen=True)
class _Published(_Walker):
    """A method that walks a printed library."""

    library: str

    def from_means(
        self,
        method: str,
        site: Site,
        monthly_kt: Sequence[float],
        *,
        placement: Placement = "interpolated",
        hold_months: bool | None = None,
    ) -> MarkovModel:
        library = published_library(self.library)
        return self.model(method, site, monthly_kt, library, placement, hold_months)

    def from_record(
        self,
        method: str,
        site: Site,
        daily: "pd.DataFrame",
        *,
        placement: Placement = "interpolated",
        hold_months: bool | None = None,
    ) -> MarkovModel:
        means = record_means(site, daily)[0]
        return self.from_means(method, site, means, placement=placement, hold_months=hold_months)


@dataclass(frozen=True)
class _Counted(_Walker):
    """A method whose library is counted from a record, unless it is given one."""

    scheme: str
    order_from_pacf: bool = False
    classes_in_name: bool = False

    def from_means(
        self,
        method: str,
        site: Site,
        monthly_kt: Sequence[float],
        *,
        library: MarkovLibrary | None = None,
        placement: Placement = "interpolated",
        hold_months: bool | None = None,
    ) -> MarkovModel:
        if library is None:
            raise NotEnoughData(
                f"The method '{method}' counts its library from a daily record of irradiation, and "
                f"there is none. Fit it to one, give it a library with {named('library')}, or "
                "choose a published one such as 'aguiar'.",
                settings=["library"],
            )
        if self.classes_in_name and library.name != self.scheme:
            warn(
                f"The name '{method}' stands for the classes {self.scheme}, but this library has "
                f"the classes {library.name}. Use the method '{GENERAL_MARKOV_METHOD}' for it."
            )
        if library.thin_months(monthly_kt):
            # The text is the same for every method and station, so that a study shows it once.
            warn(
                "Some of the twelve means fall in a thin class of a Markov library, one with fewer "
                f"than {LEAST_CLASS_MONTHS} months. The spread and the persistence of those "
                "months' days are uncertain. Count the library from more years or stations, or "
                "with fewer classes."
            )
        return self.model(method, site, monthly_kt, library, placement, hold_months)

    def from_record(
        self,
        method: str,
        site: Site,
        daily: "pd.DataFrame",
        *,
        order: int | None = None,
        states: int | None = None,
        edges_from: counting.EdgeSource | None = None,
        classes: int | None = None,
        edges: Sequence[float] | None = None,
        library: MarkovLibrary | None = None,
        placement: Placement = "interpolated",
        hold_months: bool | None = None,
    ) -> MarkovModel:
        values = zip(
            counting.COUNTING_OPTIONS, (order, states, edges_from, classes, edges), strict=True
        )
        given: dict[str, Any] = {name: value for name, value in values if value is not None}
        if library is not None and given:
            raise unused_option(method, next(iter(given)))
        means = record_means(site, daily)[0]
        if library is None:
            if order is None and self.order_from_pacf:
                given["order"] = counting.choose_order(daily)
            plan = counting.library_plan(self.scheme, **given)
            (library,) = counting.build_libraries(lambda: [daily], [plan])
        return self.from_means(
            method, site, means, library=library, placement=placement, hold_months=hold_months
        )


def _published(name: str, library: str, *, held: bool = True, **defaults: Any) -> GeneratorInfo:
    method = _Published(held, library)
    builders = method.from_means, method.from_record
    return GeneratorInfo(name, MarkovModel, *builders, _PLACEMENT, **defaults)


def _counted(name: str, method: _Counted, *options: str, pooled: bool = True) -> GeneratorInfo:
    """Describe a method with its counting options. A pooled one takes them from the config."""
    lacking: dict[str, Any] = dict.fromkeys(set(counting.COUNTING_OPTIONS) - set(options))
    return GeneratorInfo(
        name,
        MarkovModel,
        method.from_means,
        partial(method.from_record, **lacking),
        _PLACEMENT | {option: f"markov.{option}" for option in options if pooled},
        needed_with_means="library",
        library_classes=method.scheme,
        pooled=pooled,
    )


def _with_named_classes(name: str, scheme: str, *options: str) -> GeneratorInfo:
    method = _Counted(True, scheme, classes_in_name=True)
    return _counted(name, method, "order", "states", *options)


# Aguiar's library is Macagnan's MTM-3. It is generated under one name, and scored under the other.
GENERATORS = (
    _published("aguiar", "mtm3", generated_by_default=False),
    _published("aguiar-free-months", "mtm3", held=False, generated_by_default=False),
    _published("mtm1", "mtm1"),
    _published("mtm2", "mtm2"),
    _published("mtm3", "mtm3", scored_by_default=False),
    _published("mtm4", "mtm4"),
    _published("mtm5", "mtm5"),
    _counted(GENERAL_MARKOV_METHOD, _Counted(True, "equal10"), *counting.COUNTING_OPTIONS),
    _with_named_classes("markov-equal20", "equal20", "edges_from"),
    _with_named_classes("markov-equal-months", "months10"),
    _with_named_classes("markov-fixed10", "fixed10"),
    _with_named_classes("markov-fixed20", "fixed20"),
    _counted(
        "adaro", _Counted(False, "fixed10", order_from_pacf=True), "order", "states", pooled=False
    ),
)
