"""Carvalho and Maciel's checks of their generator, and its comparison with independent days."""

from collections.abc import Mapping
from itertools import pairwise, product

import numpy as np
import pandas as pd

from heliosynth import InputError, Site
from heliosynth._arguments import as_daily_table, as_model, converting
from heliosynth.generators._model import DailyModel
from heliosynth.generators._series import generate
from heliosynth.generators._two_state import equations
from heliosynth.generators._two_state.generator import TwoStateModel
from heliosynth.quality import measured_days
from heliosynth.solar import monthly_h0_wh_m2
from heliosynth.statistics import lag_correlation

_UNIFORM_KT_LIMITS = (0.2, 0.8)
_LONG_SPELL_DAYS = 5
_LONGEST_SPELL_DAYS = 20
QUARTERS = {"January to March": (1, 3), "July to September": (7, 9)}
_KT_EDGES = np.linspace(0, 0.95, 20)


@converting(model=as_model, daily=as_daily_table)
def simulate_two_state(
    model: DailyModel,
    years: int,
    rng: np.random.Generator,
    rival_rng: np.random.Generator,
    daily: pd.DataFrame | None = None,
) -> tuple[dict[str, tuple[pd.DataFrame, str]], str]:
    """Return the tables of ``two_state_tables`` with their captions, and a finding.

    Args:
        model: A model of the method ``two-state``.
        years: The length of the series [years].
        rng: The random stream of the model's days.
        rival_rng: That of the two series without memory.
        daily: A table of ``daily_totals``, to compare as well.

    Returns:
        Each table and its caption by the table's name, and a sentence on bad spells.
    """
    from heliosynth.generators._wording import bad_spells_in_words, two_state_captions

    tables, captions = two_state_tables(model, years, rng, rival_rng, daily), two_state_captions()
    captioned = {name: (table, captions[name]) for name, table in tables.items()}
    return captioned, bad_spells_in_words(tables["persistence"])


@converting(model=as_model, daily=as_daily_table)
def two_state_tables(
    model: DailyModel,
    years: int,
    rng: np.random.Generator,
    rival_rng: np.random.Generator,
    daily: pd.DataFrame | None = None,
) -> dict[str, pd.DataFrame]:
    """Run the two-state generator, check it as its authors do, and compare it with memoryless days.

    Args:
        model: A model of the method ``two-state``.
        years: The length of the series [years].
        rng: The random stream of the model's days.
        rival_rng: That of the two series without memory.
        daily: A table of ``daily_totals``, to compare as well.

    Returns:
        The tables by name. ``days`` is the series.
        ``seasons``, ``months`` and ``convergence`` set it against the inputs, as the paper's Tables
        2 to 4 do. For each ``series``, ``persistence`` has the moments of Kt and of bad spells,
        ``histograms`` the ``share`` of a ``quarter``'s days from ``kt_from`` to ``kt_to``, and
        ``spells`` the ``share`` of bad spells that last at least ``length_days``.

    References:
        Carvalho and Maciel, Simulação de sequências diárias de energia solar, UNICAMP.
    """
    if not isinstance(model, TwoStateModel):
        raise InputError(f"This needs a model of the method 'two-state', not '{model.method}'.")
    days = generate(model, years, rng)
    series = (
        {} if daily is None else {"measured": measured_series(model.site, measured_days(daily))}
    )
    series |= rival_series(model, days, rival_rng)
    return {
        "days": days,
        "seasons": season_table(model, days),
        "months": month_table(model, days),
        "persistence": persistence_table(series),
        "histograms": _histograms(series),
        "spells": _spell_shares(series),
        "convergence": convergence_table(model, days),
    }


def season_table(model: TwoStateModel, days: pd.DataFrame) -> pd.DataFrame:
    """Return Tables 2 and 3: alpha, delta, and the limiting and simulated shares of bad days."""
    months = pd.DataFrame(
        {"alpha": model.alpha, "delta": model.delta, "bad_share_limit": 1 - model.good_share}
    )
    simulated = 1 - days["good_day"].groupby(model.season_of_month[days["month"] - 1]).mean()
    table = months.groupby(model.season_of_month).mean().assign(bad_share_simulated=simulated)
    return table.set_axis(pd.Index(equations.SEASON_NAMES, name="season"))


def month_table(model: TwoStateModel, days: pd.DataFrame) -> pd.DataFrame:
    """Return Table 4, the mean daily beam put in and simulated, and the same for global energy."""
    h0_kwh_m2 = monthly_h0_wh_m2(model.site.latitude) / 1000
    simulated = days.groupby("month")[["beam_wh_m2", "ghi_wh_m2"]].mean() / 1000
    return pd.DataFrame(
        {
            "beam_input_kwh_m2": np.array(model.mean_beam) * h0_kwh_m2,
            "beam_simulated_kwh_m2": simulated["beam_wh_m2"],
            "ghi_input_kwh_m2": np.array(model.monthly_kt) * h0_kwh_m2,
            "ghi_simulated_kwh_m2": simulated["ghi_wh_m2"],
        }
    )


def convergence_table(model: TwoStateModel, days: pd.DataFrame) -> pd.DataFrame:
    """Return the deviations of Tables 3 and 4 after 3, 4, 5 and all of the simulated years."""
    rows, simulated_years = [], days["year"].max()
    for years in np.unique(np.minimum([3, 4, 5, simulated_years], simulated_years)):
        first = days[days["year"] <= years]
        seasons = season_table(model, first)
        errors = seasons["bad_share_simulated"] - seasons["bad_share_limit"]
        months = month_table(model, first)
        beam_errors = months["beam_simulated_kwh_m2"] / months["beam_input_kwh_m2"] - 1
        rows.append((years, errors.abs().mean(), 100 * beam_errors.abs().mean()))
    return pd.DataFrame(rows, columns=["years", "bad_share_deviation", "beam_deviation_pct"])


def rival_series(
    model: TwoStateModel, days: pd.DataFrame, rng: np.random.Generator
) -> dict[str, pd.DataFrame]:
    """Return the model's days beside two series without memory, as ``kt`` and ``good_day``.

    "independent" has the model's own distribution in every month, so it differs in order alone.
    "uniform" is the paper's rival: a random number from 0 to 1, clipped to 0.2 and 0.8.
    """
    share = model.good_share
    memoryless = model.model_copy(update={"alpha": tuple(share), "delta": tuple(1 - share)})
    uniform = np.clip(rng.random(len(days)), *_UNIFORM_KT_LIMITS)
    series = {
        "two-state": days,
        "independent": generate(memoryless, days["year"].nunique(), rng),
        "uniform": days[["year", "month"]].assign(kt=uniform, good_day=uniform >= 0.5),
    }
    # Polar night has neither Kt nor a state, as in a record.
    sunlit = days["ghi_wh_m2"] > 0
    return {
        name: frame.assign(**frame[["kt", "good_day"]].astype(float).where(sunlit))
        for name, frame in series.items()
    }


def persistence_table(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    """Return the moments and the bad spells of series with ``kt`` and ``good_day``."""
    rows = {}
    for name, days in series.items():
        kt, spells = days["kt"], bad_spell_lengths(days["good_day"])
        rows[name] = {
            "mean_kt": kt.mean(),
            "sd_kt": kt.std(),
            "r1": lag_correlation(kt, 1),
            "bad_share": 1 - days["good_day"].mean(),
            "mean_bad_spell_days": spells.mean(),
            "long_bad_spell_share": (spells >= _LONG_SPELL_DAYS).mean(),
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("series")


def bad_spell_lengths(good_day: pd.Series) -> pd.Series:
    """Return the length of each run of bad days that has a good day on both sides."""
    state = good_day.to_numpy(dtype=float)
    others = np.flatnonzero(state != 0)
    lengths = np.diff(others) - 1
    whole = (state[others[:-1]] == 1) & (state[others[1:]] == 1)
    return pd.Series(lengths[whole & (lengths > 0)])


def measured_series(site: Site, daily: pd.DataFrame) -> pd.DataFrame:
    """Return a record in the columns of ``rival_series``."""
    return daily[["kt"]].assign(
        month=daily.index.month, good_day=equations.observed_good_days(site, daily)
    )


def _histograms(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows = []
    for (name, days), (quarter, months) in product(series.items(), QUARTERS.items()):
        kt = days.loc[days["month"].between(*months), "kt"].dropna()
        if len(kt):
            bins = zip(pairwise(_KT_EDGES), np.histogram(kt, _KT_EDGES)[0], strict=True)
            rows += [(name, quarter, *edges, count / len(kt)) for edges, count in bins]
    return pd.DataFrame(rows, columns=["series", "quarter", "kt_from", "kt_to", "share"])


def _spell_shares(series: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    rows, lengths = [], range(1, _LONGEST_SPELL_DAYS + 1)
    for name, days in series.items():
        spells = bad_spell_lengths(days["good_day"]).to_numpy()
        rows += [(name, length, (spells >= length).mean()) for length in lengths if spells.size]
    return pd.DataFrame(rows, columns=["series", "length_days", "share"])
