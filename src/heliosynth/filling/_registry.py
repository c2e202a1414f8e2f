"""The fillers that can be used by name: the shipped ones, and those that plug-ins register.

Every config is checked against this table, so a filler's code is imported only when it is used.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from heliosynth._errors import InputError, did_you_mean
from heliosynth._plugins import load_installed_plugins

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd
    from numpy.typing import ArrayLike

    from heliosynth.filling._gaps import Filler, Gaps
    from heliosynth.filling._station_series import StationSeries

FillFunction = Callable[["pd.DataFrame", "np.random.Generator"], "ArrayLike"]
FillerFactory = Callable[["StationSeries", "Gaps", "np.random.Generator"], "Filler"]

_RESOLUTIONS = ("hourly", "daily")


@dataclass(frozen=True)
class FillerInfo:
    """What a registered filler says about itself.

    Attributes:
        name: The value of ``FillSettings.method`` that selects it.
        uses_other_inputs: It uses the station's other sensors and the neighbours. Otherwise it
            sees the station's irradiation alone.
        resolutions: The records that it can fill: "hourly", "daily" or both.
    """

    name: str
    uses_other_inputs: bool
    resolutions: tuple[str, ...]


# By name: the description, and the function that imports the filler's code.
_FILLERS: dict[str, tuple[FillerInfo, Callable[[], FillerFactory]]] = {}


def register_filler(
    name: str,
    fill: FillFunction,
    *,
    uses_other_inputs: bool = False,
    resolutions: Sequence[Literal["hourly", "daily"]] = ("hourly", "daily"),
) -> None:
    """Add a filler, so that it can be chosen by name and takes part in every trial.

    The function is called once for the real gaps, and again with known values hidden. Its errors
    on those values give the 90 % intervals and the random draws.

    Args:
        name: Lower-case letters, digits, hyphens and underscores, beginning with a letter.
        fill: A function ``fill(table, rng)`` that returns the irradiation [Wh/m2] of each row of
            ``table``, as a Series or an array. Only the rows of the gaps are used, and a row left
            NaN gets the climatology's estimate. The table has a row for every hour or day, with
            ``ghi_wh_m2`` (NaN where it is unknown, and 0 at night), ``h0_wh_m2`` and
            ``clear_sky_wh_m2``. Random numbers must come from the NumPy generator ``rng``. The
            function may raise ``NotEnoughData`` if the record does not suit it.
        uses_other_inputs: The table also gets the station's other sensors, such as
            ``temp_air_c``, and for each neighbour its clear-sky index ``neighbour_1_kc`` and its
            sensors, such as ``neighbour_1_rain_mm``.
        resolutions: The records that the function can fill.

    Raises:
        InputError: The name is not valid or is taken, or another argument is wrong.
    """
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_-]*", name):
        raise InputError(
            f"{name!r} cannot be the name of a filler. Begin with a lower-case letter, and use "
            "only lower-case letters, digits, hyphens and underscores."
        )
    if not callable(fill):
        raise InputError(f"The filler '{name}' needs a function fill(table, rng), not {fill!r}.")
    steps = (resolutions,) if isinstance(resolutions, str) else tuple(resolutions)
    if not steps or any(step not in _RESOLUTIONS for step in steps):
        raise InputError(
            f"The filler '{name}' has the resolutions {resolutions!r}. "
            "Give 'hourly', 'daily' or both."
        )

    def load() -> FillerFactory:
        from functools import partial

        from heliosynth.filling._function_filler import FunctionFiller

        return partial(FunctionFiller, name, fill, uses_other_inputs)

    load_installed_plugins()
    _add(FillerInfo(name, bool(uses_other_inputs), steps), load)


def registered_fillers() -> dict[str, FillerInfo]:
    """List the fillers that can be used.

    Returns:
        Each filler's description by its name: the shipped ones, and then those of plug-ins.
    """
    load_installed_plugins()
    return {name: info for name, (info, _) in _FILLERS.items()}


def find_filler(name: str) -> FillerInfo:
    """Return a filler's description, or raise ``InputError`` with the nearest name."""
    fillers = registered_fillers()
    if name not in fillers:
        raise InputError(f"There is no filler '{name}'. {did_you_mean(name, list(fillers))}")
    return fillers[name]


def fillers_for(resolution: str) -> list[str]:
    """Return the names of the fillers that can fill an "hourly" or a "daily" record."""
    return [name for name, info in registered_fillers().items() if resolution in info.resolutions]


def filler_factory(name: str) -> FillerFactory:
    """Import a filler's code, and return what prepares it for the gaps of a series."""
    _, load = _FILLERS[find_filler(name).name]
    return load()


def _add(info: FillerInfo, load: Callable[[], FillerFactory]) -> None:
    if info.name in _FILLERS:
        raise InputError(f"There is already a filler '{info.name}'. Choose another name.")
    _FILLERS[info.name] = info, load


def _learned() -> FillerFactory:
    from heliosynth.filling._learned.learned_filler import LearnedFiller

    return LearnedFiller


def _regression() -> FillerFactory:
    from heliosynth.filling._learned.regression import RegressionFiller

    return RegressionFiller


def _blind_pagerank() -> FillerFactory:
    from heliosynth.filling._pagerank.fillers import BlindPageRankFiller

    return BlindPageRankFiller


def _fixed_pagerank() -> FillerFactory:
    from heliosynth.filling._pagerank.fillers import FixedPageRankFiller

    return FixedPageRankFiller


def _interpolation() -> FillerFactory:
    from heliosynth.filling._baselines import InterpolationFiller

    return InterpolationFiller


def _climatology() -> FillerFactory:
    from heliosynth.filling._baselines import ClimatologyFiller

    return ClimatologyFiller


_add(FillerInfo("learned", True, _RESOLUTIONS), _learned)
_add(FillerInfo("regression", True, _RESOLUTIONS), _regression)
# PageRank works on pairs of consecutive hours.
_add(FillerInfo("pagerank", False, ("hourly",)), _blind_pagerank)
_add(FillerInfo("pagerank-fixed", False, ("hourly",)), _fixed_pagerank)
_add(FillerInfo("interpolation", False, _RESOLUTIONS), _interpolation)
_add(FillerInfo("climatology", False, _RESOLUTIONS), _climatology)
