"""The daily and the hourly balance on Macagnan's grid of designs, and beside SAM."""

import numpy as np
import pandas as pd
from accuracy_balance import pvwatts
from harness import Case, Task, normal_draws, python

from heliosynth import Site
from heliosynth.generators import model_from_means, weather_year
from heliosynth.sizing import LOAD_PROFILES, HourlyBalance, SizingSettings
from heliosynth.sizing._balance import loss_of_load
from heliosynth.sizing._curves import GRID_CA, GRID_CB

_DAYS = 365 * 10_000
_YEARS_OF_HOURS = 1000
_DESIGNS = GRID_CA.size * GRID_CB.size
_SITE, _KT = Site(-30.0, -51.2), [0.5] * 12
_PLACE = ("--lat", "-30", "--lon", "-51.2", "--kt", ",".join(map(str, _KT)))
_SIZE = ("-m", "heliosynth", "size", *_PLACE, "--load-wh", "1000")


def _balance(size: int) -> Task:
    supply, load = np.random.default_rng(0).uniform(0.1, 1.9, _DAYS * size), np.ones(365)
    return lambda: loss_of_load(supply, load, GRID_CA[:, None], 0.8 * GRID_CB)


def _synthetic_hours(size: int) -> HourlyBalance:
    system = SizingSettings(load_profile="evening", temp_air_c=20, years=_YEARS_OF_HOURS * size)
    return HourlyBalance.of_model(model_from_means(_SITE, _KT), system, np.random.default_rng(0))


def _hourly_balance(size: int) -> Task:
    balance = _synthetic_hours(size)
    return lambda: balance.loss(GRID_CA[:, None] / balance.mean_supply, GRID_CB)


def _one_design_on_synthetic_years(size: int) -> Task:
    return lambda: _synthetic_hours(size).loss(0.5, 3)


def _year() -> pd.DataFrame:
    return weather_year(model_from_means(_SITE, _KT), temp_air_c=20, wind_speed_m_s=2).hours


def _one_design_on_one_year(_: int) -> Task:
    hours, system = _year(), SizingSettings(load_profile="evening")
    return lambda: HourlyBalance.of_hours(_SITE, hours, system).loss(0.5, 3)


def _sam_year(_: int) -> Task:
    """Return a year of PVWatts and of its battery, which serves the load before the grid does."""
    from PySAM import Battwatts

    array = pvwatts(_SITE, _year(), 45, 0)
    battery = Battwatts.from_existing(array, "PVWattsBatteryResidential")
    load_kw = np.tile(np.array(LOAD_PROFILES["evening"]) / 50, 365).tolist()
    battery.Battery.assign({"batt_simple_kwh": 6, "batt_simple_kw": 1, "load": load_kw})

    def run() -> None:
        array.execute()
        battery.execute()

    return run


CASES = [
    Case(
        "Daily balance, 220 designs × 10,000 years",
        _balance,
        lambda size: normal_draws(_DAYS * size),
        "a draw a design-day",
        target=0.02,
        reference_factor=_DESIGNS,
    ),
    Case(
        "Hourly balance, 220 designs × 1,000 years",
        _hourly_balance,
        lambda size: normal_draws(8760 * _YEARS_OF_HOURS * size),
        "a draw a design-hour",
        target=0.05,
        reference_factor=_DESIGNS,
    ),
    Case(
        "Hourly balance, one design × 1,000 years, with their weather and PV output",
        _one_design_on_synthetic_years,
        _sam_year,
        "as many years of PySAM's PVWatts with its battery",
        target=0.01,
        reference_factor=_YEARS_OF_HOURS,
    ),
    Case(
        "Hourly balance, one design × one measured year, with its PV output",
        _one_design_on_one_year,
        _sam_year,
        "a year of PySAM's PVWatts with its battery",
        target=1,
        scales=False,
    ),
    Case(
        "`size --load-profile evening`, whole process",
        lambda _: python(*_SIZE, "--load-profile", "evening"),
        lambda _: python("-c", "import pandas"),
        "importing pandas",
        target=15,
        scales=False,
    ),
]
