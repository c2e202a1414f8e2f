"""Synthetic years on the array's plane."""

from collections.abc import Iterator

import numpy as np

from heliosynth._calendar import Calendar
from heliosynth._process import track
from heliosynth._types import FloatArray
from heliosynth.generators import DailyModel
from heliosynth.sizing._duty import DailyBalance, daily_supply
from heliosynth.sizing._settings import SizingSettings

DAYS_OF_YEAR = np.arange(1, 366)

_YEARS_A_PIECE = 100


def kt_by_year(
    model: DailyModel, years: int, rng: np.random.Generator, years_a_piece: int = _YEARS_A_PIECE
) -> Iterator[FloatArray]:
    """Yield consecutive pieces of one series of Kt, each shaped (years, 365)."""
    pieces = list(Calendar(years).pieces(years_a_piece))
    for columns in track(model.stream(pieces, rng), "Simulating years", len(pieces)):
        yield columns["kt"].reshape(-1, DAYS_OF_YEAR.size)


def synthetic_duty(
    model: DailyModel, system: SizingSettings, rng: np.random.Generator
) -> DailyBalance:
    """Return the duty of ``system.years`` synthetic years."""
    supply, done = np.empty((system.years, DAYS_OF_YEAR.size)), 0
    for kt in kt_by_year(model, system.years, rng):
        supply[done : done + len(kt)] = daily_supply(model.site.latitude, kt, DAYS_OF_YEAR, system)
        done += len(kt)
    return DailyBalance.of_years(supply.ravel(), system)


def synthetic_records(
    model: DailyModel, system: SizingSettings, records: int, years: int, rng: np.random.Generator
) -> Iterator[DailyBalance]:
    """Yield the duties of several records that the climate could have given."""
    for kt in kt_by_year(model, records * years, rng, years):
        supply = daily_supply(model.site.latitude, kt, DAYS_OF_YEAR, system)
        yield DailyBalance.of_years(supply.ravel(), system)
