"""Souza and others: the curves of their figures, and their two fits at the work's stations."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import NotEnoughData
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._published.cells import printed_table
from heliosynth.evaluation._published.papers import SOUZA_TABLES
from heliosynth.evaluation._published.replication import days_in_years, in_years
from heliosynth.evaluation._works.each_station import at_each_station
from heliosynth.evaluation._works.sources import WorkSources, WorkStation
from heliosynth.statistics import FAMILIES, DistributionSettings, fit_typical_year

_COLUMNS = {"irradiance": "irradiance_w_m2", "wind": "wind_speed_m_s"}
_POINTS = 201
_EXAMPLE_AXES = {"gev": (0, 25), "weibull": (0, 8)}
# A curve covers all but this much of its distribution at either end, and no negative values.
_TAIL = 0.0005
_YEARS_OF_FIGURE_2 = (2012, 2013, 2014)
_NEARLY_WHOLE_YEAR_DAYS = 300
_BOX = ["min", "q1", "median", "q3", "max"]


def compute(sources: WorkSources) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield the densities that follow from printed parameters, and then the stations' tables."""
    yield "examples", _examples()
    yield "printed_densities", _printed_densities()
    yield from at_each_station(sources, sources.require_stations(), _station_tables).items()


def _examples() -> pd.DataFrame:
    """Return the curves of Figures 3 and 4."""
    curves = []
    for distribution, limits in _EXAMPLE_AXES.items():
        family, values = FAMILIES[distribution], np.linspace(*limits, _POINTS)
        rows = printed_table(f"souza_{distribution}_curves")[list(family.parameters)].astype(float)
        for name, row in rows.iterrows():
            curve = {"distribution": distribution, "curve": name, "value": values}
            curves.append(pd.DataFrame(curve | {"density": family.freeze(*row).pdf(values)}))
    return pd.concat(curves, ignore_index=True)


def _printed_densities() -> pd.DataFrame:
    curves = []
    for variable, (file, table, distribution) in SOUZA_TABLES.items():
        family = FAMILIES[distribution]
        for town, row in (
            printed_table(file, table)[list(family.parameters)].astype(float).iterrows()
        ):
            curves.append(_density(distribution, *row).assign(variable=variable, town=town))
    return pd.concat(curves, ignore_index=True)


def _density(distribution: str, *parameters: float) -> pd.DataFrame:
    law = FAMILIES[distribution].freeze(*parameters)
    values = np.linspace(max(law.ppf(_TAIL), 0), law.ppf(1 - _TAIL), _POINTS)
    return pd.DataFrame({"value": values, "density": law.pdf(values)})


def _station_tables(sources: WorkSources, station: WorkStation) -> dict[str, pd.DataFrame]:
    """Return the paper's two fits, their densities and samples, and the boxes of Figure 2."""
    fits, year, boxes, facts = _typical_year_fits(sources, station)
    rows, densities, samples = [], [], []
    for variable, sample in facts["samples"].items():
        distribution = SOUZA_TABLES[variable][2]
        of_variable = fits[fits["variable"] == variable].set_index("distribution")
        fit, names = of_variable.loc[distribution], FAMILIES[distribution].parameters
        if pd.isna(fit["rank"]):
            continue
        parameters = {name: fit[f"parameter_{place}"] for place, name in enumerate(names, start=1)}
        rows.append(
            {
                "variable": variable,
                **dict.fromkeys(("K", "sigma", "mu", "c", "k"), np.nan),
                **parameters,
                **fit[["mean", "ks_p", "ks_bootstrap_p"]].astype(float).to_dict(),
                "rank": of_variable["ks"].rank(method="min")[distribution],
                "calendar_days": sample["values"],
                "first_year": int(sample["first"][:4]),
                "last_year": int(sample["last"][:4]),
                "resolution": facts["resolution"],
            }
        )
        densities.append(_density(distribution, *parameters.values()).assign(variable=variable))
        values = year[_COLUMNS[variable]].dropna()
        samples.append(pd.DataFrame({"variable": variable, "value": values}))
    tables = {"boxes": _normalised_boxes(boxes[boxes["variable"] == "irradiance"])}
    if rows:
        tables["fits"] = pd.DataFrame(rows)
        tables |= {"densities": pd.concat(densities), "samples": pd.concat(samples)}
    return tables


def _typical_year_fits(
    sources: WorkSources, station: WorkStation
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, dict[str, Any]]:
    """Return the stage's fits, typical year, boxes and facts, or those of the config's years."""
    stage, years = sources.stage("distributions", station), sources.replication.souza_years
    fits = stage.table("fits")
    if not (station.place and years):
        return fits, stage.table("typical_year"), stage.table("boxes"), stage.facts
    validated = in_years(sources.stage("validate", station).validated(), years)
    daily = None
    # A record without a usable day of irradiation may still have wind.
    with suppress(NotEnoughData):
        daily = days_in_years(sources.stage("aggregate", station).measured_days(), years)
    settings = DistributionSettings(
        resamples=int(fits["resamples"].max()),
        min_irradiance_w_m2=stage.facts["min_irradiance_w_m2"],
    )
    rng = seeded_rng(sources.seed, station.label, "souza")
    result = fit_typical_year(validated, daily, settings, rng)
    return result.fits, result.year, result.boxes, result.facts


def _normalised_boxes(boxes: pd.DataFrame) -> pd.DataFrame:
    """Return the paper's three years, or else the most complete, as shares of their highest day."""
    days = boxes.groupby("year")["days"].sum().clip(upper=365)
    years = list(_YEARS_OF_FIGURE_2)
    if not (days.reindex(years) >= _NEARLY_WHOLE_YEAR_DAYS).all():
        years = list(days.nlargest(len(years), keep="last").index)
    shown = boxes[boxes["year"].isin(years)]
    highest_w_m2 = shown["max"].max()
    return shown[["year", "month", "days"]].assign(
        **shown[_BOX] / highest_w_m2, highest_w_m2=highest_w_m2
    )
