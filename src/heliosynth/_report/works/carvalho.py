"""The tables and figures of Carvalho and Maciel."""

from collections.abc import Mapping
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from heliosynth._calendar import MONTH_NAMES, MONTH_STARTS
from heliosynth._report.style import BLUE, GREY, MEASURED, Margins, new_figure
from heliosynth._report.works.items import OTHER_STATION, PRINTED, Cell, Item, Picture, Table, Work
from heliosynth._report.works.station_rows import (
    Column,
    group_heading,
    headings,
    lacking_sentence,
    our_cells,
    printed_part,
    printed_then_stations,
    station_name,
    stations_in,
    years_in_words,
)
from heliosynth.evaluation import WorkSources, WorkStation, printed_table

_NAME = "Carvalho and Maciel"
_CHAIN = {"alpha": Column("α (good after good)", 2), "delta": Column("δ (bad after bad)", 2)}
_BAD_DAYS = {
    "limit": Column("Limit, (1 − α) / (2 − α − δ)", 2),
    "5_years": Column("Simulated, 5 years", 2),
    "3_years": Column("Simulated, 3 years", 2),
}
_BEAM = {month: Column(month, 2) for month in MONTH_NAMES} | {
    "deviation_pct": Column("Mean deviation (%)", 1)
}
_RUNS = {"input": "Input"} | {f"{n}_years": f"Simulated, {n} years" for n in (5, 4, 3)}
_TOO_FEW = "Fewer than ten pairs of days start in one of the two states."
_MANY_RUNS = "Each of our simulated values is the mean of 200 runs, where theirs is one run."
_PANELS = {
    "measured": ("Measured", MEASURED),
    "two-state": ("Two-state model (synthetic)", BLUE),
    "uniform": ("Uniform random Kt, clipped to 0.2 and 0.8 (synthetic)", GREY),
}
_HISTOGRAM_BINS = 12


def _years_and_good_day(row: pd.Series) -> tuple[str, str]:
    good = "half the possible sunshine" if row["from_sunshine"] else "a Kt of 0.5"
    return years_in_words(row["first_year"], row["last_year"]), good


def _record_in_words(sources: WorkSources, station: WorkStation) -> str:
    transitions = sources.computed("transitions")
    years, good = _years_and_good_day(transitions[transitions["station"] == station.label].iloc[0])
    return f"the measured days of {station_name(station)}, {years} (a good day has at least {good})"


def _model_in_words(sources: WorkSources, station: WorkStation) -> str:
    text = f"The model is fitted as published to {_record_in_words(sources, station)}."
    transitions = sources.computed("transitions")
    if transitions.loc[transitions["station"] == station.label, "alpha"].isna().any():
        text += " Where a season has too few days to count α and δ, they follow from its mean Kt."
    return text


def _printed_regions(sources: WorkSources) -> list[Table]:
    reason = "Needs the sunshine hours of 1979 at seven towns, which the paper does not name."
    rows = [
        (
            f"{region.capitalize()} ({row['towns']} {'town' if row['towns'] == '1' else 'towns'})",
            [Cell(row[name], status="needs data", reason=reason) for name in _CHAIN],
        )
        for region, row in printed_table("carvalho_regions", "1").iterrows()
    ]
    rests_on = "These are the printed values for the state of São Paulo in 1979."
    return [Table(PRINTED, rests_on, "Region", headings(_CHAIN), rows, "As printed")]


def _chain_cells(row: pd.Series) -> list[Cell]:
    return [Cell(reason=_TOO_FEW)] * 2 if pd.isna(row["alpha"]) else our_cells(row, _CHAIN)


def _annual_chain(sources: WorkSources) -> list[Table]:
    annual = sources.computed("transitions").query("season == 'year'")
    stations, by_label = stations_in(sources, annual), annual.set_index("station")
    rows = []
    for station in stations:
        row = by_label.loc[station.label]
        about = map(Cell.text, _years_and_good_day(row))
        rows.append((station_name(station), [*_chain_cells(row), *about]))
    columns = [*headings(_CHAIN), "Years", "A good day has at least"]
    rests_on = "The transitions are counted in the measured days of other places than theirs."
    rests_on += lacking_sentence(sources, stations)
    return [Table(OTHER_STATION, rests_on, "Station", columns, rows, group_heading(stations))]


def _seasonal_chain(sources: WorkSources) -> list[Table]:
    seasons, tables = sources.computed("transitions").query("season != 'year'"), []
    for station in stations_in(sources, seasons):
        own = seasons[seasons["station"] == station.label]
        rows = [(row["season"], _chain_cells(row)) for _, row in own.iterrows()]
        rests_on = f"The transitions are counted in {_record_in_words(sources, station)}."
        heading = station_name(station)
        tables.append(Table(OTHER_STATION, rests_on, "Season", headings(_CHAIN), rows, heading))
    return tables


def _as_printed(
    file: str,
    number: str,
    columns: Mapping[str, Column],
    corner: str,
    rests_on: str,
    sources: WorkSources,
) -> list[Table]:
    printed = printed_table(file, number)
    options = {"corner": corner, "rests_on": rests_on}
    return [printed_part(sources, _NAME, number, printed, columns, labels=_RUNS, **options)]


def _simulated(
    name: str, columns: Mapping[str, Column], corner: str, sources: WorkSources
) -> list[Table]:
    table, tables = sources.computed(name), []
    stations = stations_in(sources, table)
    for station in stations:
        own = table[table["station"] == station.label].set_index(corner.lower())
        rows = [(_RUNS.get(label, label), our_cells(row, columns)) for label, row in own.iterrows()]
        rests_on = f"This is one run. {_model_in_words(sources, station)}"
        rests_on += lacking_sentence(sources, stations)
        heading = station_name(station)
        tables.append(Table(OTHER_STATION, rests_on, corner, headings(columns), rows, heading))
    return tables


def _quarter(quarter: str, sources: WorkSources) -> list[Picture]:
    table, pictures = sources.computed("quarters"), []
    for station in stations_in(sources, table):
        days = table[(table["station"] == station.label) & (table["quarter"] == quarter)]
        year = days["year"].iloc[0]
        rests_on = (
            f"The first row is {quarter} {year}, in place of their days of 1979 at Campinas. "
            f"{_model_in_words(sources, station)}"
        )
        heading = f"{station_name(station)}, {quarter} {year}"
        pictures.append(Picture(OTHER_STATION, rests_on, partial(_draw_quarter, days), heading))
    return pictures


def _draw_quarter(days: pd.DataFrame) -> Figure:
    """Draw each series day by day, and beside it the distribution of those days."""
    figure, rows = new_figure(
        len(_PANELS),
        2,
        height_in=5.6,
        margins=Margins(top=0.6, between_columns=0.3, between_rows=0.45),
        sharex="col",
        sharey=True,
        width_ratios=(4, 1),
    )
    top_kwh_m2 = max(1.05 * days["ghi_wh_m2"].max() / 1000, 0.1)
    bins = np.linspace(0, top_kwh_m2, _HISTOGRAM_BINS + 1)
    for (sequence, histogram), (name, (title, colour)) in zip(rows, _PANELS.items(), strict=True):
        ghi_kwh_m2 = days[days["series"] == name].set_index("day_of_year")["ghi_wh_m2"] / 1000
        sequence.plot(ghi_kwh_m2, ".-", color=colour, linewidth=0.9, markersize=3)
        sequence.set(title=title, ylabel="Daily GHI (kWh/m²)", ylim=(0, top_kwh_m2))
        share_pct = 100 * np.histogram(ghi_kwh_m2.dropna(), bins)[0] / max(ghi_kwh_m2.count(), 1)
        histogram.stairs(share_pct, bins, orientation="horizontal", fill=True, color=colour)
        histogram.set_title("Distribution")
    first_days = MONTH_STARTS + 1
    shown = (first_days >= days["day_of_year"].min()) & (first_days <= days["day_of_year"].max())
    sequence.set_xticks(first_days[shown], [f"1 {name}" for name in np.array(MONTH_NAMES)[shown]])
    sequence.set_xlabel("Day")
    histogram.set_xlabel("Days (%)")
    return figure


_FIGURE_NOTE = (
    "The paper compares the daily global irradiation of the three series by eye. We show each "
    "series day by day, which reveals its persistence, and as a histogram."
)

WORK = Work(
    key="carvalho",
    name=_NAME,
    title="Simulating daily solar irradiation with a chain of good and bad days",
    citation="I. de Carvalho and T. T. Maciel, UNICAMP",
    introduction=(
        "The authors draw good and bad days from a two-state Markov chain, give each day a beam "
        "irradiation, and derive the global irradiation from it. They test the model at Campinas "
        "with the data of 1979. The paper prints the model's inputs, but not the measured days."
    ),
    methods={
        "Simulação proposta": "Two-state (method two-state, as published)",
        "Distribuição aleatória": "Uniform random Kt, clipped to 0.2 and 0.8",
        "Tempo bom, tempo ruim": "Good day (at least half the possible sunshine), bad day",
        "Prr": "Long-run share of bad days",
        "MED, EG": "Monthly mean of the daily beam irradiation, daily global irradiation (GHI)",
    },
    items=[
        Item(
            "Table 1",
            "Annual transition probabilities",
            printed_then_stations(_printed_regions, _annual_chain),
        ),
        Item(
            "Table 2",
            "Seasonal transition probabilities",
            printed_then_stations(
                partial(
                    _as_printed,
                    "carvalho_chain",
                    "2",
                    _CHAIN,
                    "Season",
                    "These printed values for Campinas in 1979 are the inputs of Tables 3 and 4.",
                ),
                _seasonal_chain,
            ),
        ),
        Item(
            "Table 3",
            "Share of bad days, calculated and simulated",
            printed_then_stations(
                partial(
                    _as_printed,
                    "carvalho_bad_days",
                    "3",
                    _BAD_DAYS,
                    "Season",
                    f"Ours follow from the printed α and δ of Table 2. {_MANY_RUNS}",
                ),
                partial(_simulated, "bad_days", _BAD_DAYS, "Season"),
            ),
            "The text lets a bad day follow a bad day with the probability 1 − α. This table "
            "agrees only with δ, which we use.",
        ),
        Item(
            "Table 4",
            "Monthly means of the daily beam irradiation (kWh/m²), as input and as simulated",
            printed_then_stations(
                partial(
                    _as_printed,
                    "carvalho_beam",
                    "4",
                    _BEAM,
                    "Series",
                    f"Ours follow from the printed input row and Table 2. {_MANY_RUNS}",
                ),
                partial(_simulated, "beam", _BEAM, "Series"),
            ),
            "The paper prints no unit. The input comes from the monthly mean GHI by eq. 1, and the "
            "deviation is the mean of the twelve absolute deviations from it.",
        ),
        Item(
            "Figure 1",
            "Measured, simulated and random days from January to March",
            partial(_quarter, "January to March"),
            _FIGURE_NOTE,
        ),
        Item(
            "Figure 2",
            "Measured, simulated and random days from July to September",
            partial(_quarter, "July to September"),
            _FIGURE_NOTE,
        ),
    ],
)
