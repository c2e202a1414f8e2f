"""Write the map's outlines from pvlib's altitude grid: python workflow/report/trace_land.py

A look-up takes over a millisecond, so the outlines are shipped and not traced in each study.
"""

import json
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from pvlib.location import lookup_altitude
from scipy import ndimage

from heliosynth.output import write_text

STEP_DEG = 0.25
UNIT_DEG = 0.05
# The grid ends here, on Antarctica's ice.
SOUTHERN_LIMIT_DEG = -84.5
LATITUDES = np.arange(-90, 90 + STEP_DEG, STEP_DEG)
LONGITUDES = np.arange(-180, 180, STEP_DEG)


def land_mask() -> np.ndarray:
    """Look up every whole degree, and then every point along the coasts that those reveal."""
    known = np.zeros((len(LATITUDES), len(LONGITUDES)), bool)
    land, wanted = known.copy(), known.copy()
    wanted[::4, ::4] = True
    while wanted.any():
        for row, column in np.argwhere(wanted):
            latitude = LATITUDES[row]
            # No altitude of the grid is 0, which pvlib gives for the sea.
            land[row, column] = (
                latitude < SOUTHERN_LIMIT_DEG or lookup_altitude(latitude, LONGITUDES[column]) != 0
            )
        known |= wanted
        land = land[tuple(ndimage.distance_transform_edt(~known, return_indices=True)[1])]
        wanted = ndimage.binary_dilation(land) & ~ndimage.binary_erosion(land) & ~known
    return land


def rings(land: np.ndarray) -> list[list[int]]:
    """Return each outline as x, y of its first point and then of each step, in ``UNIT_DEG``."""
    smooth = ndimage.gaussian_filter(land.astype(float), 0.55, mode=("nearest", "wrap"))
    closed = np.column_stack([smooth, smooth[:, 0]])
    filled = Figure().subplots().contourf([*LONGITUDES, 180], LATITUDES, closed, [0.45, 2])
    found = []
    for ring in filled.get_paths()[0].to_polygons():
        # Matplotlib drops the points that lie within a ninth of a unit of a straight line.
        simple = Outline(ring / STEP_DEG).cleaned(simplify=True).vertices[:-1] * STEP_DEG
        steps = np.diff(np.rint(simple / UNIT_DEG).astype(int), axis=0, prepend=0)
        found.append(steps.ravel().tolist())
    return found


if __name__ == "__main__":
    lines = ",\n".join(json.dumps(ring, separators=(",", ":")) for ring in rings(land_mask()))
    text = f'{{"unit_deg": {UNIT_DEG}, "rings": [\n{lines}\n]}}\n'
    write_text(Path(__file__).with_name("land.json"), text)
