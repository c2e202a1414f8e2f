"""The library of each Markov method: from one station, pooled from many, or given as a file."""

from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any

from heliosynth import NotEnoughData
from heliosynth._arguments import as_daily_table, converting, each
from heliosynth.generators._info import GeneratorInfo
from heliosynth.generators._markov import counting
from heliosynth.generators._markov.library import MarkovLibrary
from heliosynth.generators._markov.methods import GENERAL_MARKOV_METHOD, GENERATORS
from heliosynth.generators._settings import MarkovSettings, ModelSettings
from heliosynth.generators._training import measured_records

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth.quality import StationDays


@converting(read_records=each(each(as_daily_table)))
def count_libraries(
    read_records: Callable[[], Iterable["pd.DataFrame"]],
    settings: ModelSettings | MarkovSettings | None = None,
    adaro_order: int | None = None,
) -> dict[str, MarkovLibrary]:
    """Return the library of each ``markov`` method, counted with one record in memory at a time.

    Args:
        read_records: Returns the tables of ``daily_totals``. It is called twice.
        settings: The libraries' order, classes and states. ``ModelSettings`` also holds the options
            of single methods.
        adaro_order: Also count the library of ``adaro``, remembering so many days, from 1 to 3,
            unless the options of that method give its order.

    Returns:
        The libraries by method. Each is the one that the method would count itself.

    References:
        Macagnan (1989), sections 5.3.1 and 5.3.2.
    """
    if not isinstance(settings, ModelSettings):
        settings = ModelSettings(markov=settings or MarkovSettings())
    plans = {}
    for generator in GENERATORS:
        if generator.pooled:
            plans[generator.name] = plan_of(generator, settings)
        elif generator.library_classes and adaro_order is not None:
            order = settings.options_for(generator.name).get("order", adaro_order)
            plans[generator.name] = plan_of(generator, settings, order=order)
    return dict(zip(plans, counting.build_libraries(read_records, plans.values()), strict=True))


def plan_of(
    generator: GeneratorInfo, settings: ModelSettings, **fixed: Any
) -> counting.LibraryPlan:
    """Return how a method counts its library under the settings, apart from what is fixed."""
    options = settings.options_for(generator.name) | fixed
    given = {name: options[name] for name in counting.COUNTING_OPTIONS if name in options}
    return counting.library_plan(str(generator.library_classes), **given)


def pool_libraries(
    stations: Iterable[str],
    read_days: Callable[[str], "StationDays"],
    left_out: dict[str, str],
    model_settings: ModelSettings | None = None,
) -> tuple[dict[str, MarkovLibrary], list[str]]:
    """Count the library of each ``markov`` method from all stations that have measured days.

    Typical years, satellites' series and filled days are not used. Each station is read twice, and
    one record is in memory at a time.

    Args:
        stations: The stations' labels.
        read_days: Returns a station's days, or raises ``NotEnoughData``.
        left_out: Gets the reason for each station that is not used, also if none can be.
        model_settings: The libraries' order, classes and states.

    Returns:
        The libraries by method, and the labels of the stations that were pooled.
    """
    pooled = list(stations)

    def read_measured() -> Iterator["pd.DataFrame"]:
        candidates = pooled.copy()
        pooled.clear()
        for station, days in measured_records(candidates, read_days, left_out):
            pooled.append(station)
            yield days.measured()
            del days  # Otherwise it stays in memory while unused stations are read.
        if not pooled:
            raise NotEnoughData(
                "No station has a measured daily record; typical years are not pooled, nor are "
                "satellite days."
            )

    return count_libraries(read_measured, model_settings), pooled


def libraries_by_method(library: MarkovLibrary) -> dict[str, MarkovLibrary]:
    """Return the methods that one library can serve, so that no name misdescribes a model.

    The method ``markov`` takes any library, because its classes are the user's choice. A method
    whose name states its classes, such as ``markov-fixed10``, takes only a library that has them.

    Args:
        library: A library from elsewhere, such as the file of ``markov.library``.

    Returns:
        The library under the name of each method that it serves, for ``StationClimate.models``.
    """
    matching = [
        one.name for one in GENERATORS if one.pooled and one.library_classes == library.name
    ]
    return dict.fromkeys([GENERAL_MARKOV_METHOD, *matching], library)
