"""The three papers: Carvalho and Maciel, Adaro and others, Souza and others."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd

from heliosynth._calendar import MONTH_NAMES
from heliosynth._seeds import seeded_rng
from heliosynth.evaluation._published.cells import (
    RUNS,
    Cell,
    derived,
    half_unit,
    needing_data,
    one_run,
    printed_table,
    rounding_effect,
)
from heliosynth.generators import campinas_model, generate, published_library
from heliosynth.solar import monthly_h0_wh_m2
from heliosynth.statistics import FAMILIES

SOUZA = "Souza and others"
_CAMPINAS = "Needs the sunshine and irradiation measured at Campinas in 1979."
_THEIR_YEARS = (
    "Needs INMET's hours of 2008-17, which are not shipped; the replication can use them."
)
_LONGEST_RUN_YEARS = 5
# The file, table and distribution of Souza and others' fits.
SOUZA_TABLES = {
    "irradiance": ("souza_irradiance", "1", "gev"),
    "wind": ("souza_wind", "2", "weibull"),
}


def carvalho_cells(seed: int) -> Iterator[Cell]:
    """Yield Tables 3 and 4, and the two biases that the text reports for five years."""
    chain, bad_days = printed_table("carvalho_chain", "2"), printed_table("carvalho_bad_days", "3")
    beam = printed_table("carvalho_beam", "4")
    yield from needing_data("2", chain, _CAMPINAS)
    yield from needing_data("4", beam.loc[["input"]], _CAMPINAS)

    model = campinas_model()
    days = generate(model, RUNS * _LONGEST_RUN_YEARS, seeded_rng(seed, "published", "Campinas"))
    limits = pd.Series(1 - model.good_share).groupby(model.season_of_month).mean()
    for (season, text), limit in zip(bad_days["limit"].items(), limits, strict=True):
        rounding = rounding_effect(lambda a, d: (1 - a) / (2 - a - d), *chain.loc[season])
        tolerance = half_unit(text) + rounding
        yield Cell("3", f"{season}, limit", float(text), limit, tolerance, arithmetic=True)

    run, year = np.divmod(days["year"] - 1, _LONGEST_RUN_YEARS)
    for length in ("5_years", "3_years"):
        kept = days[year < int(length[0])]
        seasons = model.season_of_month[kept["month"] - 1]
        good = kept.groupby([run, seasons])["good_day"].mean().unstack()
        for place, (season, text) in enumerate(bad_days[length].items()):
            yield one_run("3", f"{season}, {length}", text, 1 - good[place])
    put_in = np.array(model.mean_beam) * (monthly_h0_wh_m2(model.site.latitude) / 1000)
    for length, row in beam.drop(index="input").iterrows():
        kept = days[year < int(length[0])]
        means = kept.groupby([run, "month"])["beam_wh_m2"].mean().unstack() / 1000
        for month, name in enumerate(MONTH_NAMES, start=1):
            yield one_run("4", f"{length}, {name}", row[name], means[month])
        deviations = 100 * (means / put_in - 1).abs().mean(axis=1)
        yield one_run("4", f"{length}, deviation_pct", row["deviation_pct"], deviations)

    in_text = printed_table("text_values", "results")["value"]
    means = days.groupby([run, "month"])[["beam_wh_m2", "ghi_wh_m2"]].mean().unstack()
    ghi_put_in = np.array(model.monthly_kt) * monthly_h0_wh_m2(model.site.latitude)
    unscaled = means["ghi_wh_m2"] / float(in_text["factor"])
    ratios = {
        "beam bias_pct": means["beam_wh_m2"] / 1000 / put_in,
        "global bias_pct without the factor": unscaled / ghi_put_in,
    }
    for name, ratio in ratios.items():
        yield one_run("results", name, in_text[name], 100 * (ratio.mean(axis=1) - 1))


def adaro_cells() -> Iterator[Cell]:
    """Yield the printed matrix beside the one that the library loads, and the width of a state."""
    (matrix,) = filter(None, published_library("adaro").classes)
    rows = printed_table("adaro_matrix", "class 3")
    for i, (row, texts) in enumerate(rows.iterrows()):
        seen = [text for text in texts if float(text)]
        rounding = sum(map(half_unit, seen))
        yield Cell("class 3", f"row {row}, sum", 1.0, matrix.row_totals[i], rounding)
        for j in np.flatnonzero(texts.astype(float)):
            text = texts.iloc[j]
            tolerance = half_unit(text) + rounding_effect(partial(_share, seen.index(text)), *seen)
            cell = f"row {row}, column {j + 1}"
            yield Cell("class 3", cell, float(text), matrix.probabilities[i, j], tolerance)
    limits = printed_table("text_values", "class 3 limits")["value"]
    text, ours = limits["state_width"], np.diff(matrix.midpoints).mean()
    tolerance = half_unit(text) + half_unit(limits["kt_max"]) / len(rows)
    yield Cell("class 3", "state width", float(text), ours, tolerance)


def souza_cells() -> Iterator[Cell]:
    for file, table, distribution in SOUZA_TABLES.values():
        family, fits = FAMILIES[distribution], printed_table(file, table)
        for city, row in fits.iterrows():
            formula, parameters = partial(_mean_of, distribution), row[list(family.parameters)]
            yield derived(table, f"{city}, mean", row["mean"], formula, *parameters)
        yield from needing_data(table, fits.drop(columns="mean"), _THEIR_YEARS)


def _share(place: int, *row: float) -> float:
    return row[place] / sum(row)


def _mean_of(distribution: str, *parameters: float) -> float:
    return float(FAMILIES[distribution].freeze(*parameters).mean())
