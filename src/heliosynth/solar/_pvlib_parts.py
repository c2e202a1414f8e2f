"""pvlib's solar position algorithm and world maps, without the second that importing it takes."""

from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType

import numpy as np

from heliosynth._types import FloatArray

_CELLS_PER_DEGREE = 12
_NO_ELEVATION = 255


@cache
def spa() -> ModuleType:
    """Return ``pvlib.spa``, which itself needs only NumPy."""
    spec = spec_from_file_location("heliosynth.solar._spa", _pvlib_folder() / "spa.py")
    assert spec is not None and spec.loader is not None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def mapped_linke_turbidity(latitude: float, longitude: float) -> FloatArray:
    """Return the twelve monthly values of ``pvlib.clearsky.lookup_linke_turbidity``."""
    return _map_cell("LinkeTurbidities.h5", "LinkeTurbidity", latitude, longitude) / 20


def mapped_elevation_m(latitude: float, longitude: float) -> float:
    """Return what ``pvlib.location.lookup_altitude`` does: the mean of a cell some 9 km wide."""
    level = float(_map_cell("Altitude.h5", "Altitude", latitude, longitude))
    return 0.0 if level == _NO_ELEVATION else 28 * level - 450


@cache
def _map_cell(file_name: str, layer: str, latitude: float, longitude: float) -> FloatArray:
    import h5py

    with h5py.File(_pvlib_folder() / "data" / file_name, "r") as maps:
        rows, columns = maps[layer].shape[:2]
        row = min(int((90 - latitude) * _CELLS_PER_DEGREE), rows - 1)
        column = min(int((longitude + 180) * _CELLS_PER_DEGREE), columns - 1)
        return np.asarray(maps[layer][row, column], dtype=float)


def _pvlib_folder() -> Path:
    spec = find_spec("pvlib")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'pvlib'")
    return Path(spec.origin).parent
