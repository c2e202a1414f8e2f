"""Fill a station's record for a study: the filled rows, their daily totals, and how much it was."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from heliosynth._arguments import as_validated, converting, each
from heliosynth._short_repr import short_repr
from heliosynth.filling._fill import fill_record, with_filled_values
from heliosynth.filling._settings import FillSettings
from heliosynth.filling._wording import filled_share_in_words
from heliosynth.quality import QualitySettings, ValidatedRecord, daily_totals


@short_repr
@dataclass(frozen=True)
class FilledStation:
    """The result of ``fill_station``.

    Attributes:
        filled: The table of ``fill_record``, with at least one random draw.
        daily: The table of ``daily_totals``, with the first draw in the gaps. Its column
            ``filled`` marks the days that would not be usable without that draw.
        facts: The ``method``; the number of ``filled_values``; their ``filled_resolution``,
            "hourly" or "daily"; and their ``filled_share`` of the record's irradiation.
    """

    filled: pd.DataFrame
    daily: pd.DataFrame
    facts: dict[str, Any]


@converting(validated=as_validated, neighbours=each(as_validated))
def fill_station(
    validated: ValidatedRecord,
    neighbours: Sequence[ValidatedRecord] = (),
    settings: FillSettings | None = None,
    *,
    quality: QualitySettings | None = None,
    seed: int = 0,
) -> FilledStation:
    """Fill a record's gaps, and total its days so that models can be fitted to them.

    The days hold a random draw, because the best estimate varies less than the sky does. One draw
    is therefore made even if the settings ask for none.

    Args:
        validated: The station's hourly or daily record.
        neighbours: Hourly or daily records of stations nearby.
        settings: The method, the number of random draws, and whether suspect values are replaced.
        quality: How much of a day may be missing.
        seed: The same seed gives the same tables.

    Returns:
        The filled record, its daily table, and facts on how much was filled.

    Raises:
        NotEnoughData: The record holds months, or fewer than three valid values.
    """
    settings = settings or FillSettings()
    with_a_draw = settings.model_copy(update={"draws": max(settings.draws, 1)})
    filled = fill_record(validated, neighbours, with_a_draw, seed=seed, quality=quality)
    daily = daily_totals(with_filled_values(validated, filled), quality)
    return FilledStation(filled, daily, _facts(filled, settings.method))


def filling_in_words(filled: pd.DataFrame, method: str) -> str:
    """Say how much of a record was filled.

    Args:
        filled: The result of ``fill_record``.
        method: The filler that made it.

    Returns:
        One sentence.
    """
    return filled_share_in_words(_facts(filled, method))


def _facts(filled: pd.DataFrame, method: str) -> dict[str, Any]:
    total_wh_m2 = filled["ghi_wh_m2"].sum()
    filled_wh_m2 = filled["ghi_wh_m2"][filled["filled"]].sum()
    return {
        "method": method,
        "filled_values": int(filled["filled"].sum()),
        "filled_resolution": "hourly" if filled.index.name == "time" else "daily",
        "filled_share": float(filled_wh_m2 / total_wh_m2) if total_wh_m2 else 0.0,
    }
