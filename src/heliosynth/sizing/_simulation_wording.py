"""A simulation in plain words and tables."""

import math
import textwrap
from typing import TYPE_CHECKING

import pandas as pd

from heliosynth._calendar import MONTH_NAMES
from heliosynth.generators import DailyModel
from heliosynth.sizing._load import mean_load_wh
from heliosynth.sizing._performance import BAD_YEAR, LEAST_DAYS_A_MONTH, LEAST_YEARS, MEAN_YEAR
from heliosynth.sizing._settings import SizingSettings
from heliosynth.sizing._simulation import DEFAULT_PROFILE, Simulation, by_the_hour
from heliosynth.sizing._uncertainty import COVERAGE
from heliosynth.sizing._wording import (
    LINE_WIDTH,
    counted_days,
    listed,
    synthetic_weather,
    system_rows,
    whole,
)

if TYPE_CHECKING:
    from heliosynth.quality import ValidatedRecord

# Each column's heading, its unit and its decimals. The unit of energy suits the load.
_COLUMNS = {
    "served_wh": ("Served", None, 1),
    "not_served_wh": ("Not served", None, 2),
    "spilled_wh": ("Spilled", None, 1),
    "full_days": ("Full", "days", 1),
    "empty_days": ("Empty", "days", 1),
    "failure_days": ("Failure", "days", 2),
    "outages": ("Outages", "", 2),
    "mean_outage_h": ("Mean", "h", 1),
    "yearly_longest_outage_h": ("Yearly", "h", 1),
    "longest_outage_h": ("Longest", "h", 0),
}
_LEAST_YEARLY_LOAD_WH = {"MWh": 1e8, "kWh": 1e5}
_WH_IN = {"MWh": 1e6, "kWh": 1e3, "Wh": 1.0}
_KEY = (
    "Full and Empty count the days on which the battery was so, and Failure those with any load "
    "not served. Mean is the mean outage, and Longest the longest in all the table's years."
)
_KEY_OF_YEARLY = (
    " That grows with their number; Yearly is the usual longest of one year with outages."
)


def simulation_in_words(result: Simulation, weather: "DailyModel | ValidatedRecord") -> str:
    """Return the text of ``heliosynth simulate``: the months, their basis, and the assumptions.

    Args:
        result: That of ``simulate_system``.
        weather: The generator or the record that it was given.
    """
    system, synthetic = result.system, isinstance(weather, DailyModel)
    hourly = by_the_hour(system)
    orientation = system.orientation_deg(result.site.latitude)
    rows = system_rows(result.site, hourly, orientation, result.heat_loss_pct)
    if isinstance(weather, DailyModel):
        basis, rows["Weather"] = _model_basis(result, weather), synthetic_weather(weather, system)
    else:
        basis = _record_basis(result, weather)
    blocks = [_headline(result), _default_profile(result)]
    blocks += [_table(result, MEAN_YEAR, "The mean year", synthetic=synthetic)]
    if result.bad_years:
        blocks.append(_table(result, BAD_YEAR, "A one-in-ten bad year", synthetic=synthetic))
    notes = (
        _KEY + _KEY_OF_YEARLY * synthetic,
        _what_a_bad_year_is(result, synthetic=synthetic),
        basis,
    )
    blocks += [textwrap.fill(note, LINE_WIDTH) for note in notes]
    return "\n\n".join(filter(None, [*blocks, listed(rows)]))


def months_as_text(result: Simulation, case: str) -> pd.DataFrame:
    """Return a case's months and its year as text, with columns by heading and unit."""
    rows = result.table[result.table["case"] == case].set_index("period")
    load_wh = result.table["load_wh"].iloc[1:13].sum()
    unit = next((unit for unit, least in _LEAST_YEARLY_LOAD_WH.items() if load_wh >= least), "Wh")
    columns = {}
    for name, (heading, own_unit, decimals) in _COLUMNS.items():
        values = rows[name] / (_WH_IN[unit] if own_unit is None else 1)
        key = heading, unit if own_unit is None else own_unit
        columns[key] = [_cell(value, decimals) for value in values]
    return pd.DataFrame(columns, rows.index).loc[[*MONTH_NAMES, "year"]].rename({"year": "Year"})


def bad_year_in_words(result: Simulation, *, hourly: bool) -> str:
    """Set a bad year's failures beside the mean year's; nothing if there are too few years."""
    if not result.bad_years:
        return ""
    years = result.table[result.table["period"] == "year"].set_index("case")
    mean, bad = years.loc[MEAN_YEAR], years.loc[BAD_YEAR]
    if not mean["failure_days"]:
        return f"Supply never falls short in the {result.whole_years:,} whole years simulated."
    opening = f"Supply falls short on {_about(mean['failure_days'])} days in the mean year"
    if not bad["failure_days"]:
        return f"{opening}; even a one-in-ten bad year has none."
    longest = f", whose longest outage lasts about {bad['yearly_longest_outage_h']:.0f} h" * hourly
    return f"{opening}, and on {_about(bad['failure_days'])} in a one-in-ten bad year{longest}."


def figure_captions(result: Simulation, week: pd.DataFrame) -> dict[str, str]:
    """Say what the figures of the months and of the week show."""
    count = result.whole_years
    sizes = f"{whole(result.array_wp)} Wp and {whole(result.battery_wh)} Wh"
    what = "failure days" if not result.bad_years else "failure days beside those of a bad year"
    which = (
        f"The worst week of a one-in-ten bad year, with {sizes}. Nine in ten of the {count:,} "
        "simulated years are no worse than that year, and one in ten is worse"
        if result.bad_years
        else f"The worst week of the worst simulated year, with {sizes}. With under {LEAST_YEARS} "
        "years, there is no one-in-ten bad year"
    )
    served = "" if week["not_served_wh"].any() else " All of this week's load is served."
    daily = (
        " The balance is daily: it gives the charge at the end of each day, not its low at night."
    )
    return {
        "months": f"The months with {sizes}: the mean year's energy, and its {what}. Spilled is "
        f"what the array could give but the battery cannot take. {_what_a_bad_year_is(result)}",
        "week": f"{which}. The dates are an example, not a forecast.{served}"
        + daily * (result.system.load_profile is None),
    }


def _headline(result: Simulation) -> str:
    system = result.system
    days = result.battery_wh * system.inverter_efficiency / mean_load_wh(system)
    lines = [
        f"System:  {result.array_wp:.6g} Wp and {result.battery_wh:.6g} Wh, "
        f"{days:.3g} days of load",
        f"Loss of load: {_loss(result.failure_days_pct, result.energy_not_served_pct, system)}",
        bad_year_in_words(result, hourly=True),
    ]
    return "\n".join(textwrap.fill(line, LINE_WIDTH) for line in lines if line)


def _loss(days_pct: float, energy_pct: float, system: SizingSettings) -> str:
    return f"{days_pct:.3g} % of {counted_days(system)}, {energy_pct:.3g} % of the energy"


def _default_profile(result: Simulation) -> str:
    if result.system.load_profile is not None:
        return ""
    text = (
        f"Without --load-profile the load is {DEFAULT_PROFILE}, the same in every hour. An evening "
        "load does worse, and a daytime load better."
    )
    if not math.isnan(result.daily_failure_days_pct):
        shares = result.daily_failure_days_pct, result.daily_energy_not_served_pct
        text += (
            " `heliosynth size` then uses the daily balance, which does not see the night and "
            f"gives {_loss(*shares, result.system)}."
        )
    return textwrap.fill(text, LINE_WIDTH)


def _table(result: Simulation, case: str, title: str, *, synthetic: bool) -> str:
    table = months_as_text(result, case)
    if not synthetic:
        del table["Yearly", "h"]
        days = result.table[result.table["case"] == case]["simulated_days"].astype(str).tolist()
        table["Usable", "days"] = [*days[1:], days[0]]
    labels = ["", "", *table.index]
    columns = [[*heading, *cells] for heading, cells in table.items()]
    widths = [max(map(len, column)) + 2 for column in columns]
    lines = [
        f"{label:4}" + "".join(map(str.rjust, cells, widths))
        for label, *cells in zip(labels, *columns, strict=True)
    ]
    return "\n".join([title, *lines])


def _what_a_bad_year_is(result: Simulation, *, synthetic: bool = True) -> str:
    count, bad = result.whole_years, result.bad_years
    if not bad:
        have = (
            f"only {count} {'is' if count == 1 else 'are'} simulated."
            if synthetic
            else f"the record has {count or 'none'} with {LEAST_DAYS_A_MONTH} usable days in every "
            "month. For one, make a model with `heliosynth fit`, and give it with --model."
        )
        return f"There is no one-in-ten bad year: that needs {LEAST_YEARS} years, and {have}"
    band = "from the 85th to the 95th percentile of energy not served"
    rough = " So few years make it rough." * (len(bad) < LEAST_YEARS)
    if synthetic:
        return f"The bad year is the mean of the years {band}: {len(bad)} of {count:,}.{rough}"
    named = ", ".join(map(str, bad))
    return f"The bad year is the mean of the years {band}: {named}, of {count} whole years.{rough}"


def _model_basis(result: Simulation, model: DailyModel) -> str:
    low, high = result.failure_days_low_pct, result.failure_days_high_pct
    shares = " to ".join(dict.fromkeys(map(_about, (low, high)))) if not math.isnan(high) else ""
    extent = (
        f": with the error that the {100 * COVERAGE:g} % range of a size allows, supply would "
        f"fall short on {shares} % of {counted_days(result.system)}."
        if shares
        else "."
    )
    return f"{model.input_in_words()} All figures carry the model's error{extent}"


def _record_basis(result: Simulation, record: "ValidatedRecord") -> str:
    times, days = record.frame.index, result.table["simulated_days"]
    spanned = max(round((times[-1] - times[0]) / pd.Timedelta(days=1)), days.iloc[0])
    kind = (
        "a satellite's hours" if record.satellite else "hours, taken as measured (see --satellite)"
    )
    if record.typical_year:
        kind = f"a typical year{' from a satellite' * record.satellite}"
    sentences = [f"The figures rest on {days.iloc[0]:,} usable days of {kind}."]
    if record.satellite:
        sentences.append(
            "These are estimates, not measurements, and are not corrected: satellites miss the "
            "dullest days, so expect more failures. `heliosynth fit` corrects for that."
        )
    if record.typical_year:
        sentences.append("A typical year has no unusually dull month, so real years do worse.")
    if spanned > days.iloc[0]:
        sentences.append(
            f"Another {spanned - days.iloc[0]:,} lack hours or have suspect ones, and are left "
            "out. The battery keeps its charge across a gap, and an outage ends there. Each month "
            "of the tables is scaled to its full length."
        )
    if lacking := [name for name, n in zip(MONTH_NAMES, days.iloc[1:13], strict=True) if not n]:
        sentences.append(f"There is no usable day in {', '.join(lacking)}, and so no year's total.")
    return " ".join(sentences)


def _cell(value: float, decimals: int) -> str:
    if math.isnan(value) or value == 0:
        return "0" if value == 0 else "-"
    if value >= 1000:
        return f"{value:.0f}"
    least = 10.0**-decimals
    return f"<{least:g}" if value < least / 2 else f"{value:.{decimals}f}"


def _about(value: float) -> str:
    if 0 < value < 0.01:
        return "under 0.01"
    return f"{value:.0f}" if value >= 9.95 else f"{value:.2g}"
