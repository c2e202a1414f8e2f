"""The rule for duplicate rows and overlapping files.

For each variable and time, a value comes before a gap. Among values, the file whose data end
last wins, as a reissue does; then the one with more values; then the greater checksum. Within a
file the later row wins. The order in which files are named plays no part.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from heliosynth._errors import InputError, warn
from heliosynth._record import STATE_COLUMNS, TOTAL_COLUMNS
from heliosynth.readers._settings import option_hint
from heliosynth.readers._times import DAY_S

_TOLERANCE = 1e-6
_LONG_OVERLAP_DAYS = 180


@dataclass(frozen=True)
class Piece:
    """A file's values in the project's units, indexed by seconds from 1970."""

    name: str
    checksum: str
    station: str
    frame: pd.DataFrame

    @property
    def rank(self) -> tuple[int, int, str]:
        filled = self.frame.notna().to_numpy()
        times = self.frame.index.to_numpy()
        return int(times[filled.any(axis=1)].max(initial=times.min())), filled.sum(), self.checksum


def without_duplicates(name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """Return a file's rows in order, one for each time."""
    if frame.index.is_unique:
        return frame.sort_index()
    if (conflicts := _conflicts(frame)).size:
        problem = (
            f"{name} has rows with different values for the same time: {len(conflicts)} times, "
            f"from {_spell(conflicts[0])}."
        )
        if len(conflicts) > max(48, frame.index.nunique() / 2):
            raise InputError(
                f"{problem} If it holds several stations, keep one. If a column of times "
                f"is not recognised, name it with {option_hint('columns', 'time=NAME')}."
            )
        warn(f"{problem} The later row is kept.")
    return frame.groupby(level=0).last()


def merged(pieces: Sequence[Piece]) -> pd.DataFrame:
    """Return one row for each time, with the variables that have any value."""
    ranked = sorted(pieces, key=lambda piece: piece.rank)
    frame = pd.concat([piece.frame for piece in ranked])
    if not frame.index.is_unique:
        if (conflicts := _conflicts(frame)).size:
            rivals = [piece.name for piece in ranked if conflicts[0] in piece.frame.index]
            _check_one_station(ranked, conflicts[0])
            warn(
                f"Files overlap and disagree at {len(conflicts)} times, from "
                f"{_spell(conflicts[0])} in {rivals[0]} and {rivals[-1]}. The values of the file "
                "whose data end last are kept."
            )
        frame = frame.groupby(level=0).last()
    names = [name for name in (*TOTAL_COLUMNS, *STATE_COLUMNS) if name in frame]
    return frame[names].dropna(axis="columns", how="all").sort_index()


def _conflicts(frame: pd.DataFrame) -> pd.Index:
    """Return the times at which rows disagree on the radiation, or else on the sunshine."""
    name = next((name for name in ("ghi_wh_m2", "sunshine_h") if name in frame), None)
    if name is None:
        return frame.index[:0]
    groups = frame[name][frame.index.duplicated(keep=False)].groupby(level=0)
    high, low = groups.max(), groups.min()
    return high.index[high - low > _TOLERANCE * (1 + high.abs())]


def _check_one_station(pieces: Sequence[Piece], time_s: int) -> None:
    """Refuse files whose months of overlap differ as two places do, not as a correction does."""
    rivals = [p for p in pieces if "ghi_wh_m2" in p.frame and time_s in p.frame.index]
    if len(rivals) < 2 or (rivals[0].station and rivals[0].station == rivals[-1].station):
        return
    ratios = (rivals[0].frame["ghi_wh_m2"] / rivals[-1].frame["ghi_wh_m2"]).dropna()
    ratios = ratios[np.isfinite(ratios) & (ratios > 0)]
    days = np.unique(ratios.index // DAY_S)
    if len(days) >= _LONG_OVERLAP_DAYS and ratios.quantile(0.75) > 1.1 * ratios.quantile(0.25):
        raise InputError(
            f"{rivals[0].name} and {rivals[-1].name} cover the same {len(days)} days with "
            "different weather, so they are not one station's. Give one station's files at a time."
        )


def _spell(seconds: int) -> str:
    return str(np.datetime64(int(seconds), "s")).replace("T", " ").removesuffix(" 00:00:00")
