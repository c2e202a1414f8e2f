"""The tables and figures of Souza and others."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._report.works.items import (
    OTHER_STATION,
    OWN_STATION,
    PRINTED,
    SKETCH,
    Item,
    Picture,
    Table,
    Work,
    basis_of,
    listed,
)
from heliosynth._report.works.souza_figures import Panel, draw_boxes, draw_curves, draw_fits
from heliosynth._report.works.station_rows import (
    Column,
    by_basis,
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

_NAME = "Souza and others"
_PANEL_ORDER = ("Areia", "João Pessoa", "Campina Grande", "Patos")
_THEIR_YEARS = (2008, 2017)
_OUR_COLUMNS = {
    "ks_bootstrap_p": Column("Bootstrap p-value", 3),
    "rank": Column("KS rank among 15", 0),
    "calendar_days": Column("Calendar days", 0),
}
_P_VALUES = (
    "Their p-value is that of a plain KS test, which seldom rejects a distribution that was fitted "
    "to the same data. The bootstrap p-value allows for the fitting."
)


class _Variable(NamedTuple):
    name: str
    table: str
    distribution: str
    axis_label: str
    columns: dict[str, Column]


_IRRADIANCE = _Variable(
    "irradiance",
    "1",
    "GEV",
    "Daylight mean irradiance (W/m²)",
    {
        "K": Column("K", 2),
        "sigma": Column("σ (W/m²)", 2),
        "mu": Column("μ (W/m²)", 2),
        "mean": Column("Mean (W/m²)", 2),
        "ks_p": Column("KS p-value", 2),
    },
)
_WIND = _Variable(
    "wind",
    "2",
    "Weibull",
    "Daily mean wind speed (m/s)",
    {
        "c": Column("c (m/s)", 2),
        "k": Column("k", 2),
        "mean": Column("Mean (m/s)", 2),
        "ks_p": Column("KS p-value", 2),
    },
)


def _printed(variable: _Variable) -> pd.DataFrame:
    return printed_table(f"souza_{variable.name}", variable.table)


def _rows_of(sources: WorkSources, table: str, variable: _Variable) -> pd.DataFrame:
    rows = sources.computed(table)
    return rows[rows["variable"] == variable.name]


def _years(fit: pd.Series) -> str:
    return years_in_words(fit["first_year"], fit["last_year"])


def _rests_on(
    sources: WorkSources, variable: _Variable, fits: pd.DataFrame, group: Sequence[WorkStation]
) -> str:
    own = fits.set_index("station").loc[[station.label for station in group]]
    names = [f"{station_name(one)}, {_years(own.loc[one.label])}" for one in group]
    text = f"Each calendar day's mean over the measured years is fitted at {'; '.join(names)}."
    text += " They used 2008 to 2017." if group[0].place else " These are not their stations."
    daily = [station_name(one) for one in group if own.loc[one.label, "resolution"] != "hourly"]
    if daily and variable is _IRRADIANCE:
        text += (
            f" There are no hours at {', '.join(daily)}, so each day's total is divided by the "
            "time from sunrise to sunset."
        )
    return text + lacking_sentence(sources, stations_in(sources, fits))


def _table_as_printed(variable: _Variable, sources: WorkSources) -> list[Table]:
    table = printed_part(
        sources,
        _NAME,
        variable.table,
        _printed(variable),
        variable.columns,
        corner="Town",
        rests_on="Our means are those of the distributions with the printed parameters.",
    )
    return [table]


def _tables_at_stations(variable: _Variable, sources: WorkSources) -> list[Table]:
    fits, printed = _rows_of(sources, "fits", variable), _printed(variable)
    columns, tables = variable.columns | _OUR_COLUMNS, []
    for basis, group in by_basis(stations_in(sources, fits)):
        if basis == OWN_STATION:
            group.sort(key=lambda station: printed.index.get_loc(station.place))
        rows = []
        for station in group:
            fit = fits[fits["station"] == station.label].iloc[0]
            reason = "Ours is for other years than their 2008 to 2017, and sensors change."
            if (fit["first_year"], fit["last_year"]) == _THEIR_YEARS:
                reason = "The years are theirs, but we leave out days that fail our validation."
            texts = printed.loc[station.place] if station.place else None
            rows.append((station_name(station), our_cells(fit, columns, texts, reason)))
        rests_on = _rests_on(sources, variable, fits, group)
        tables.append(
            Table(basis, rests_on, "Station", headings(columns), rows, group_heading(group))
        )
    return tables


def _panel(sources: WorkSources, variable: _Variable, station: WorkStation) -> Panel:
    fit, curve, sample = (
        (rows := _rows_of(sources, name, variable))[rows["station"] == station.label]
        for name in ("fits", "densities", "samples")
    )
    return Panel(f"{station_name(station)}, {_years(fit.iloc[0])}", sample["value"], curve)


def _fit_figures(variable: _Variable, sources: WorkSources) -> list[Picture]:
    """Return the four towns, with the hours of those that the study has, and other stations."""
    groups: dict[str, list[WorkStation]] = {}
    with suppress(NotEnoughData):
        fits = _rows_of(sources, "fits", variable)
        groups = dict(by_basis(stations_in(sources, fits)))
    draw = partial(draw_fits, distribution=variable.distribution, axis_label=variable.axis_label)
    own = {station.place: station for station in groups.get(OWN_STATION, [])}
    curves, panels = _rows_of(sources, "printed_densities", variable), []
    for town in _PANEL_ORDER:
        panel = _panel(sources, variable, own[town]) if town in own else Panel(town)
        panels.append(panel._replace(printed=curves[curves["town"] == town]))
    printed = f"The dashed curves have the parameters of Table {variable.table}."
    if own:
        rests_on = f"{printed} {_rests_on(sources, variable, fits, groups[OWN_STATION])}"
        pictures = [Picture(OWN_STATION, rests_on, partial(draw, panels), "Their four towns")]
    else:
        rests_on = f"{printed} Their histograms need their stations' hours."
        pictures = [
            Picture(PRINTED, rests_on, partial(draw, panels), "From the printed parameters")
        ]
    others = groups.get(OTHER_STATION, [])
    for start in range(0, len(others), len(_PANEL_ORDER)):
        group = others[start : start + len(_PANEL_ORDER)]
        panels = [_panel(sources, variable, station) for station in group]
        rests_on = _rests_on(sources, variable, fits, group)
        heading = group_heading(group)
        pictures.append(Picture(OTHER_STATION, rests_on, partial(draw, panels), heading))
    return pictures


def _box_figures(sources: WorkSources) -> list[Picture]:
    """Return a figure for each of the config's stations, or else for the most complete one."""
    boxes = sources.computed("boxes")
    stations = stations_in(sources, boxes)
    if not stations:
        raise NotEnoughData("No station has a usable day of irradiance.")
    if not sources.named:
        days = boxes.groupby("station")["days"].sum()
        stations = [max(stations, key=lambda station: days[station.label])]
    pictures = []
    for station in stations:
        own, name = boxes[boxes["station"] == station.label], station_name(station)
        years = ", ".join(map(str, own["year"].unique()))
        whose = "one of their stations" if station.place else "not one of their stations"
        rests_on = (
            f"The measured days of {years} at {name}, which is {whose}, are divided by the highest "
            f"of them, {own['highest_w_m2'].iloc[0]:.0f} W/m²."
        )
        pictures.append(Picture(basis_of(station), rests_on, partial(draw_boxes, own), name))
    return pictures


def _example(distribution: str, legend: str, axis_label: str, sources: WorkSources) -> Picture:
    curves = sources.computed("examples")
    curves = curves[curves["distribution"] == distribution]
    parameters = printed_table(f"souza_{distribution}_curves")
    labels = {name: legend.format(name=name, **row) for name, row in parameters.iterrows()}
    rests_on = "The curves have the parameters that the text gives."
    return Picture(PRINTED, rests_on, partial(draw_curves, curves, labels, axis_label))


def _table(variable: _Variable, title: str, note: str) -> Item:
    parts = partial(_table_as_printed, variable), partial(_tables_at_stations, variable)
    return Item(f"Table {variable.table}", title, printed_then_stations(*parts), note)


WORK = Work(
    key="souza",
    name=_NAME,
    title="Probability distributions of solar irradiance and wind speed in Paraíba",
    citation="J. S. de Souza, P. de O. Malaquias, B. A. de Souza and W. L. A. Neves, UFCG",
    introduction=(
        "The authors average ten years of hourly data from four INMET stations into one value for "
        "each calendar day, and fit fifteen distributions to those 365 values. They find that the "
        "GEV fits irradiance best, and the Weibull wind speed. Averaging over years removes most "
        "of the variation between days, so the fitted distributions describe the seasons and are "
        "narrower than those of single days."
    ),
    methods={
        "Ano típico": "Each calendar day's mean over the measured years (not a TMY file)",
        "Valores Extremos Generalizados (GEV)": "GEV; the shape K or ξ is minus SciPy's c",
        "Valores Extremos": "Gumbel (minima)",
        "Weibull": "Weibull, with the scale c and the shape k",
        "Máxima verossimilhança": "Maximum likelihood",
        "Teste de aderência KS, valor-p": "Kolmogorov-Smirnov test, KS p-value",
        "FDP": "Probability density",
    },
    items=[
        listed("Figure 1", "The steps from a record to its best distribution", SKETCH),
        Item(
            "Figure 2",
            "Normalised daily irradiance by month, in three years",
            _box_figures,
            "The paper shows 2012, 2013 and 2014, and names neither the station nor the divisor. A "
            "record without those years shows its most complete ones. Our whiskers reach the "
            "extremes.",
        ),
        Item(
            "Figure 3",
            "The GEV density for three shapes",
            partial(_example, "gev", "{name}: ξ = {K}, μ = {mu}, σ = {sigma}", "z"),
        ),
        Item(
            "Figure 4",
            "The Weibull density for two scales",
            partial(_example, "weibull", "c = {c} m/s, k = {k}", "Wind speed (m/s)"),
            'The text gives "c = 1,5 e 3", which we read with a decimal comma as 1.5 and 3.',
        ),
        Item("Figure 5", "The GEV fitted to irradiance", partial(_fit_figures, _IRRADIANCE)),
        _table(_IRRADIANCE, "GEV parameters of irradiance, and the KS test", _P_VALUES),
        Item("Figure 6", "The Weibull fitted to wind speed", partial(_fit_figures, _WIND)),
        _table(_WIND, "Weibull parameters of wind speed, and the KS test", _P_VALUES),
    ],
)
