"""A simulation in plain words and tables."""

import math
import textwrap
from typing import TYPE_CHECKING

import pandas as pd

from heliosynth._calendar import MONTH_NAMES
from heliosynth._setting_names import named, see
from heliosynth.generators import DailyModel
from heliosynth.sizing._design import Design
from heliosynth.sizing._facts import YearFacts, system_facts, year_facts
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
_NO_BAD_YEAR = f"There is no one-in-ten bad year: that needs {LEAST_YEARS} years, and"
_BAD_YEAR_IS = (
    "The bad year is the mean of the years from the 85th to the 95th percentile of energy not "
    "served"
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
        _KEY + _KEY_OF_YEARLY if synthetic else _KEY,
        _synthetic_bad_year(year_facts(result)) if synthetic else _measured_bad_year(result),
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


def bad_year_in_words(months: pd.DataFrame, years: YearFacts, *, hourly: bool) -> str:
    """Set a bad year's failures beside the mean year's; nothing if there are too few years."""
    if not years["bad"]:
        return ""
    totals = months[months["period"] == "year"].set_index("case")
    mean, bad = totals.loc[MEAN_YEAR], totals.loc[BAD_YEAR]
    if not mean["failure_days"]:
        return f"Supply never falls short in the {years['whole']:,} whole years simulated."
    opening = f"Supply falls short on {_about(mean['failure_days'])} days in the mean year"
    if not bad["failure_days"]:
        return f"{opening}; even a one-in-ten bad year has none."
    outage_h = bad["yearly_longest_outage_h"]
    longest = f", whose longest outage lasts about {outage_h:.0f} h" if hourly else ""
    return f"{opening}, and on {_about(bad['failure_days'])} in a one-in-ten bad year{longest}."


def table_captions(design: Design, years: YearFacts) -> dict[str, str]:
    """Say in one sentence each what the months and the week of a design are."""
    sizes = f"{whole(design.array_wp)} Wp and {whole(design.battery_wh)} Wh"
    what = "failure days beside those of a bad year" if years["bad"] else "failure days"
    which = "a one-in-ten bad year" if years["bad"] else "the worst simulated year"
    return {
        "months": f"The months with {sizes}: the mean year's energy, and its {what}.",
        "week": f"The worst week of {which}, with {sizes}.",
    }


def figure_captions(
    design: Design, years: YearFacts, week: pd.DataFrame, *, hourly: bool
) -> dict[str, str]:
    """Say what the figures of the months and of the week show."""
    opening = table_captions(design, years)
    rank = (
        f"Nine in ten of the {years['whole']:,} simulated years are no worse than that year, and "
        "one in ten is worse."
        if years["bad"]
        else f"With under {LEAST_YEARS} years, there is no one-in-ten bad year."
    )
    of_week = [opening["week"], rank, "The dates are an example, not a forecast."]
    if not week["not_served_wh"].any():
        of_week.append("All of this week's load is served.")
    if not hourly:
        of_week.append(
            "The balance is daily: it gives the charge at the end of each day, not its low at "
            "night."
        )
    return {
        "months": f"{opening['months']} Spilled is what the array could give but the battery "
        f"cannot take. {_synthetic_bad_year(years)}",
        "week": " ".join(of_week),
    }


def _headline(result: Simulation) -> str:
    system = result.system
    days = result.battery_wh * system.inverter_efficiency / mean_load_wh(system)
    lines = [
        f"System:  {result.array_wp:.6g} Wp and {result.battery_wh:.6g} Wh, "
        f"{days:.3g} days of load",
        f"Loss of load: {_loss(result.failure_days_pct, result.energy_not_served_pct, system)}",
        bad_year_in_words(result.table, year_facts(result), hourly=True),
    ]
    return "\n".join(textwrap.fill(line, LINE_WIDTH) for line in lines if line)


def _loss(days_pct: float, energy_pct: float, system: SizingSettings) -> str:
    days = counted_days(system_facts(system))
    return f"{days_pct:.3g} % of {days}, {energy_pct:.3g} % of the energy"


def _default_profile(result: Simulation) -> str:
    if result.system.load_profile is not None:
        return ""
    text = (
        f"Without {named('load_profile')} the load is {DEFAULT_PROFILE}, the same in every hour. "
        "An evening load does worse, and a daytime load better."
    )
    if not math.isnan(result.daily_failure_days_pct):
        shares = result.daily_failure_days_pct, result.daily_energy_not_served_pct
        text += (
            f" Then {named('size_step')} uses the daily balance, which does not see the night and "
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


def _synthetic_bad_year(years: YearFacts) -> str:
    count, bad = years["whole"], years["bad"]
    if not bad:
        return f"{_NO_BAD_YEAR} only {count} {'is' if count == 1 else 'are'} simulated."
    return f"{_BAD_YEAR_IS}: {bad} of {count:,}.{_roughness(bad)}"


def _measured_bad_year(result: Simulation) -> str:
    count, bad = result.whole_years, result.bad_years
    if not bad:
        return (
            f"{_NO_BAD_YEAR} the record has {count or 'none'} with {LEAST_DAYS_A_MONTH} usable "
            f"days in every month. For one, make a model with {named('fit_record')}, and give it "
            f"in place of the record{see('model')}."
        )
    listing = ", ".join(map(str, bad))
    return f"{_BAD_YEAR_IS}: {listing}, of {count} whole years.{_roughness(len(bad))}"


def _roughness(bad_years: int) -> str:
    return " So few years make it rough." if bad_years < LEAST_YEARS else ""


def _model_basis(result: Simulation, model: DailyModel) -> str:
    low, high = result.failure_days_low_pct, result.failure_days_high_pct
    shares = " to ".join(dict.fromkeys(map(_about, (low, high)))) if not math.isnan(high) else ""
    extent = (
        f": with the error that the {100 * COVERAGE:g} % range of a size allows, supply would "
        f"fall short on {shares} % of {counted_days(system_facts(result.system))}."
        if shares
        else "."
    )
    return f"{model.input_in_words()} All figures carry the model's error{extent}"


def _record_basis(result: Simulation, record: "ValidatedRecord") -> str:
    times, days = record.frame.index, result.table["simulated_days"]
    spanned = max(round((times[-1] - times[0]) / pd.Timedelta(days=1)), days.iloc[0])
    kind = (
        "a satellite's hours" if record.satellite else f"hours, taken as measured{see('satellite')}"
    )
    if record.typical_year:
        kind = f"a typical year{' from a satellite' if record.satellite else ''}"
    sentences = [f"The figures rest on {days.iloc[0]:,} usable days of {kind}."]
    if record.satellite:
        sentences.append(
            "These are estimates, not measurements, and are not corrected: satellites miss the "
            "dullest days, so expect more failures. A model that is fitted to them corrects for "
            f"that{see('fit_step')}."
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
