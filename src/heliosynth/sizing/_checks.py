"""What is refused, and what is pointed out, before a system is sized."""

import numpy as np

from heliosynth import Site
from heliosynth._calendar import MONTH_NAMES
from heliosynth._errors import InputError, warn
from heliosynth._setting_names import named
from heliosynth.sizing._load import NIGHT_DAYS, hourly_load_wh, idle_days, peak_month
from heliosynth.sizing._settings import (
    LOAD_FILE_SETTINGS,
    MAX_HOURLY_YEARS,
    MAX_YEARS,
    SizingSettings,
)

# Failure days come in spells, so a share that rests on fewer of them is rough.
_FAILURE_DAYS_FOR_A_STEADY_ANSWER = 100
_HOURLY_ONLY = {
    "azimuth_deg": "an azimuth",
    "temp_air_c": "a temperature",
    "temperature_coefficient_pct": "a temperature coefficient",
    "utc_offset_h": "a UTC offset",
    "max_charge_w": "a limit on charging",
    "max_inverter_w": "a limit on the inverter",
}
# Near the equator, an array may well face either pole.
_TROPIC_DEG = 23.5


def hourly_only_settings(system: SizingSettings) -> list[str]:
    """Return the given settings of which the daily balance knows nothing."""
    usual = SizingSettings()
    return [name for name in _HOURLY_ONLY if getattr(system, name) != getattr(usual, name)]


def check_sizes(array_wp: float, battery_wh: float) -> None:
    if not (0 <= array_wp < np.inf and 0 <= battery_wh < np.inf):
        raise InputError(
            f"An array of {array_wp:g} Wp with a battery of {battery_wh:g} Wh is impossible. "
            "Give sizes of zero or more."
        )


def check_settings(site: Site, system: SizingSettings, *, air_is_known: bool) -> None:
    """Refuse the settings that would have no effect, and point out the likely slips."""
    of_file = [name for name in LOAD_FILE_SETTINGS if getattr(system, name) is not None]
    if of_file and system.load_file is None:
        raise InputError(
            f"There is no use for {named(of_file[0])}, because {named('load_profile')} does "
            "not name a file.",
            [of_file[0], "load_profile"],
            cure="Leave it out.",
        )
    usual, changed = SizingSettings(), hourly_only_settings(system)
    if system.load_profile is None:
        if changed:
            raise InputError(
                f"The daily balance has no use for {_HOURLY_ONLY[changed[0]]}.",
                ["load_profile"],
                cure=f"Size by the hour with {named('load_profile')}, or leave it out.",
            )
        return
    heated = system.temp_air_c is not None or air_is_known
    if "temperature_coefficient_pct" in changed and not heated:
        warn("The temperature coefficient is not used, as the air temperature is not known.")
    if heated and system.array_efficiency_without_heat == usual.array_efficiency:
        warn(
            f"Heat is computed here, and taken off beside the array efficiency of "
            f"{usual.array_efficiency:g} that is given. If that includes heat, leave it out."
        )
    latitude = site.latitude
    if system.azimuth_deg is not None and abs(latitude) > _TROPIC_DEG:
        polewards = np.cos(np.radians(system.azimuth_deg)) * np.sign(latitude)
        if polewards > 0.5 and system.tilt_deg != 0:
            warn(
                f"At an azimuth of {system.azimuth_deg:g} the array faces away from the equator: "
                "0 is north, 90 east, 180 south and 270 west."
            )


def check_years(system: SizingSettings) -> None:
    """Refuse synthetic years that are too few to show the target."""
    days_a_year = system.llp * (365 - idle_days(system))
    allowed_days = days_a_year * system.years
    if allowed_days >= _FAILURE_DAYS_FOR_A_STEADY_ANSWER:
        return
    steady = np.ceil(_FAILURE_DAYS_FOR_A_STEADY_ANSWER / days_a_year)
    cure = f"Simulate {steady:.0f} years or more"
    if steady > (MAX_YEARS if system.load_profile is None else MAX_HOURLY_YEARS):
        cure = "Accept a higher loss of load"
    problem = f"A loss of load of {system.llp:g} is {allowed_days:.2g} days in {system.years} years"
    if allowed_days < 1:
        raise InputError(f"{problem}, too little to measure. {cure}.")
    warn(f"{problem}, so the answer changes much with the seed. {cure}.")


def check_inverter(system: SizingSettings, *, has_target: bool = True) -> None:
    """Refuse an inverter that misses the target by itself, and point out a smaller overload."""
    if system.max_inverter_w is None:
        return
    load_w = hourly_load_wh(system)
    beyond = np.where(
        load_w > system.max_inverter_w * (1 + 1e-9), load_w - system.max_inverter_w, 0
    )
    if not beyond.any():
        return
    days, energy = beyond.any(axis=1).sum() / load_w.any(axis=1).sum(), beyond.sum() / load_w.sum()
    problem = (
        f"The load reaches {load_w.max():.4g} W, above the inverter's limit of "
        f"{system.max_inverter_w:g} W. That alone leaves {100 * energy:.2g} % of the energy "
        f"unserved, on {100 * days:.3g} % of days"
    )
    if has_target and (days if system.criterion == "days" else energy) > system.llp:
        raise InputError(f"{problem}. Raise the limit, or spread the load.")
    warn(f"{problem}, which counts towards the loss of load.")


def check_battery_lasts_the_night(system: SizingSettings, battery_days: float) -> None:
    """Point out a battery that the daily balance cannot judge, in the month of highest load."""
    month, peak = peak_month(system)
    usable_days = battery_days * system.depth_of_discharge / peak
    if usable_days < NIGHT_DAYS:
        when = f" in {MONTH_NAMES[month - 1]}, the month of highest load" if peak > 1 else ""
        warn(
            lambda: (
                f"Only {usable_days:.2g} days of load are usable in this battery{when}. The "
                "balance is daily and does not check that it lasts the night; with "
                f"{named('load_profile')} it does."
            )
        )
