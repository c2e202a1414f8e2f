"""The heading under which the report shows a column, such as "Array (Wp)" for ``array_wp``."""

from typing import NamedTuple

from heliosynth.output import UNIT_BY_ENDING

_SYMBOLS = {"1": "", "degree": "°", "degC": "°C", "day": "days", "year": "years", "hour": "h"}
# A heading that ends in one of these words needs no unit.
_COUNTED = ("days", "years", "hours")
# Words that are not written as they are in a column's name.
_WORDS = {
    word: word.upper()
    for word in (
        *("acf", "aic", "bic", "dhi", "dni", "ghi", "gpi", "ks", "ksi", "llp", "mae", "mare"),
        *("mbe", "pacf", "pv", "rmse", "rmsre", "rrmse", "sd"),
        *("h0", "p50", "p90", "p99", "q1", "q3", "u95"),
    )
} | {
    "anderson_darling": "Anderson-Darling",
    "array_3d": "array for a 3-day battery",
    "array_8d": "array for an 8-day battery",
    "ar_root": "AR root",
    "bendt": "Bendt",
    "chi_square": "chi-square",
    "clear_sky": "clear-sky GHI",
    "ermax": "ERMAX",
    "hollands_huget": "Hollands-Huget",
    "jarque_bera": "Jarque-Bera",
    "kt": "Kt",
    "ljung_box": "Ljung-Box",
    "log_likelihood": "log-likelihood",
    "ma_root": "MA root",
    "max": "maximum",
    "min": "minimum",
    "pacf1": "PACF at lag 1",
    "pacf2": "PACF at lag 2",
    "pacf3": "PACF at lag 3",
    "root_n": "× √n",
    "sound": "reference",
    "temp_air": "air temperature",
    "temp_dew": "dew point",
    "temp_max": "maximum temperature",
    "temp_min": "minimum temperature",
    "worst_3d": "worst 3 days",
    "worst_7d": "worst 7 days",
    "worst_30d": "worst 30 days",
}
# Symbols keep their small letter at the start of a heading.
_LOWER_CASE = {"a", "b", "ca", "cb", "p", "q", "r", "r1", "r2", "t"}


class Heading(NamedTuple):
    label: str
    unit: str = ""

    def __str__(self) -> str:
        return f"{self.label} ({self.unit})" if self.unit else self.label


# Names that the rules would misread.
_WHOLE_NAMES = {
    "array_wp_per_wh": Heading("Array", "Wp per Wh of daily load"),
    "battery_days": Heading("Battery", "days of load"),
    "best_distribution": Heading("First-ranked distribution"),
    "cb": Heading("cb", "days of load"),
    "distribution_test": Heading("Test of fit"),
    "lag_days": Heading("Lag", "days"),
    "lead_margin": Heading("95 % margin of the lead"),
    "length_days": Heading("Length", "days"),
    "longest_spell_days": Heading("Longest spell", "days"),
    "mean_bad_spell_days": Heading("Mean bad spell", "days"),
    "mean_spell_days": Heading("Mean spell", "days"),
    "not_served_hours": Heading("Hours not served"),
    "peak_load_battery_days": Heading("Battery", "days of peak load"),
    "record_years": Heading("Record", "years"),
    "time": Heading("Time", "UTC"),
    "runner_up": Heading("Runner-up"),
    "times_noise": Heading("Score", "times noise"),
    "window_days": Heading("Window", "days"),
}


def heading(name: str, unit: str = "1") -> Heading:
    """Return a column's heading, from its name and the unit in its table's metadata."""
    if name in _WHOLE_NAMES:
        return _WHOLE_NAMES[name]
    ending = next((ending for ending in UNIT_BY_ENDING if name.endswith(ending)), "")
    if ending in _COUNTED:
        unit = "1"
    elif ending.startswith("_"):
        name = name.removesuffix(ending)
        unit = UNIT_BY_ENDING[ending] if unit == "1" else unit
    spelled = f"_{name}_"
    for word, spelling in _WORDS.items():
        spelled = spelled.replace(f"_{word}_", f"_{spelling}_")
    label = spelled.strip("_").replace("_", " ")
    if name.partition("_")[0] not in _LOWER_CASE:
        label = label[:1].upper() + label[1:]
    return Heading(label, _SYMBOLS.get(unit, unit).replace("/m2", "/m²"))
