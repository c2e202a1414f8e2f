"""Our own results of the published methods whose printed inputs are not public.

A snapshot shows that a method has not changed, not that it is right. Each function yields the name
and value of its cells.
"""

from itertools import product

import numpy as np
import pandas as pd

from heliosynth import filling, generators, quality, sizing, solar, statistics

from . import inputs
from .inputs import HOUR, JOACABA, WAGENINGEN

SNAPSHOTS = {}
_KT_STATISTICS = ("mean", "sd", "q1", "q3", "max", "r1", "r2")
_LOSSLESS = {"array_efficiency": 1.0, "battery_efficiency": 1.0}


class Searched(float):
    """A value at which an optimiser stopped, and so is known less precisely."""


def snapshot(name):
    return lambda function: SNAPSHOTS.setdefault(name, function)


def named(label, values, kind=float):
    """Yield the values of a mapping or series by key, and those of an array by number."""
    pairs = values.items() if hasattr(values, "items") else enumerate(values, start=1)
    return ((f"{label}, {key}", kind(value)) for key, value in pairs)


def rows(table, keys, columns, kind=float):
    for row in table.to_dict("records"):
        label = " ".join(f"{key} {row[key]}" for key in keys)
        yield from named(label, {column: row[column] for column in columns}, kind)


def kt_statistics(label, model):
    # The first state of an ARMA process depends on the signs that LAPACK gives its eigenvectors.
    found = statistics.describe(generators.generate(model, 4, 1).query("year > 2")["kt"])
    return named(label, {name: found[name] for name in _KT_STATISTICS})


@snapshot("sun geometry")
def sun_geometry():
    """Macagnan, eqs. 2.1 to 2.5."""
    for latitude in (-30.02, 0.0, 51.97, 75.0):
        yield from named(f"H0 at {latitude}", solar.monthly_h0_wh_m2(latitude)[::3])
        yield from named(f"day length at {latitude}", solar.day_length_h(latitude, [45, 172]))


@snapshot("tilted plane")
def tilted_plane():
    """Macagnan, eqs. 6.1 to 6.8. The sums take in both of Erbs's polynomials, and their ends."""
    kt, day = np.meshgrid(np.linspace(0.02, 0.85, 167), np.arange(1, 366))
    for latitude in (-15.78, -23.5, 51.97):
        yield f"tilt at {latitude}", solar.default_tilt_deg(latitude)
        for index in ("hay", "kt"):
            plane = solar.tilted_wh_m2(latitude, kt, day, anisotropy=index)
            quarters = [days.mean() for days in np.array_split(plane, 4)]
            yield from named(f"{index} at {latitude} by quarter", quarters)


@snapshot("Ångström")
def angstrom():
    days = inputs.daily_with_weather()
    fitted = solar.fit_angstrom(WAGENINGEN, days)
    yield from named("fit", fitted._asdict())
    sunshine_h = solar.long_term_monthly_sunshine_h(WAGENINGEN, days)
    for name, coefficients in {"fitted": fitted, "default": None}.items():
        kt = solar.monthly_kt_from_sunshine(WAGENINGEN.latitude, sunshine_h, coefficients)
        yield from named(f"{name} Kt", kt[::3])


@snapshot("BSRN limits")
def bsrn_limits():
    """Alvarez, section 4.3.3 and Table 4.4, on hours of which many are set near a limit."""
    hours, rng = inputs.hours(60), inputs.rng()
    sun = solar.sun_over_intervals(JOACABA, hours.index, HOUR)
    yield from named("mean", sun[["h0_wh_m2", "possible_wh_m2", "rare_wh_m2"]].mean())
    hours.iloc[::5, 0] = (sun["h0_wh_m2"] * rng.uniform(1.0, 1.8, len(sun))).iloc[::5]
    hours.iloc[1::5, 0] = rng.uniform(-6, 0, len(hours) // 5)
    hours.iloc[2::25, 0] = np.nan
    counts = quality.inventory(inputs.validate(JOACABA, hours, "hourly")).iloc[0]
    yield from named("hours", counts[["night", "missing", "impossible", "rare", "good"]])


@snapshot("daily Kt")
def daily_kt():
    """Macagnan, Tables 2.1, 2.2, 2.4 and 6.2, and the daily totals of hours."""
    yield from named("record", statistics.describe(inputs.daily()["kt"]))
    yield from named("normality", statistics.normality_test(inputs.daily()["kt"]))
    yield from named("monthly Kt", inputs.monthly_kt())
    totals = quality.daily_totals(inputs.validate(JOACABA, inputs.hours(30), "hourly"))
    yield from named("days of hours", totals["kt"].agg(["count", "mean", "std"]))


@snapshot("Kt distributions")
def kt_distributions():
    """Macagnan, Table 2.3 and eqs. 2.12 to 2.18, 5.6 and 5.14."""
    # Some years are made clearer, so that every class of Table 2.3 has months.
    days = inputs.daily().copy()
    days.loc["1990":, "kt"] **= 0.4
    tables = statistics.ClearnessTables(days, quality.monthly_means(days))
    columns = ["days", "ks_hollands_huget", "ks_bendt"]
    yield from rows(tables.cumulative_curves()[1], ["nominal_kt"], columns)
    yield from named("density", tables.histogram()["density"][4::8])
    scales = {"Hollands-Huget": None, "Gumbel": statistics.KtMapping.GUMBEL_SCALE}
    for (name, scale), mean in product(scales.items(), (0.2, 0.5, 0.7)):
        mapping = statistics.KtMapping(scale)
        yield from named(f"{name} {mean} to Kt", mapping.to_kt([-2, 0, 2], mean)[0])
        yield from named(f"{name} {mean} to chi", mapping.to_chi([0.1, 0.6], mean))


@snapshot("ARMA identification")
def arma_identification():
    """Macagnan, sections 3.5 and 5.1."""
    settings = statistics.BoxJenkinsSettings(max_ma_order=1)
    found = statistics.analyse_box_jenkins(inputs.daily()["1976":"1978"], settings)
    yield from rows(found.mapping.query("series != 'residual'"), ["series"], ["mean", "sd", "r1"])
    lags = found.correlograms.query("series == 'analytic' and lag_days <= 3")
    yield from rows(lags, ["lag_days"], ["acf", "pacf", "limit"])
    orders, estimates = found.search.orders, found.search.estimates
    yield from rows(orders, ["model"], ["chosen", "log_likelihood", "aic", "bic"])
    # The likelihood of ARMA(2,1) has a ridge, on which an optimiser may stop anywhere.
    orders, estimates = (table.query("model != 'ARMA(2,1)'") for table in (orders, estimates))
    yield from rows(orders, ["model"], ["ljung_box", "ljung_box_p", "jarque_bera"], Searched)
    yield from rows(estimates, ["model", "term"], ["estimate", "standard_error"], Searched)


@snapshot("Graham's generators")
def grahams_generators():
    """Macagnan, section 5.1, and Gumbel's distribution in place of Hollands and Huget's."""
    arma = {"graham-arma": {"arma": ([1.1, -0.2], [-0.7])}}
    for method in ("graham", "graham-fixed", "graham-arma", "gumbel"):
        options = arma.get(method, {})
        model = generators.model_from_record(WAGENINGEN, inputs.daily(), method, **options)
        yield from kt_statistics(method, model)


@snapshot("library building")
def library_building():
    """Macagnan, sections 5.3.1 and 5.3.2."""
    schemes = [*product(["equal10", "equal20", "fixed10", "fixed20"], ["daily"])]
    for classes, edges_from in [*schemes, ("equal10", "monthly")]:
        library = generators.build_library([inputs.daily()], classes, edges_from=edges_from)
        label, held = f"{classes} from {edges_from}", list(filter(None, library.classes))
        yield f"{label}, mean edge", np.mean(library.edges)
        yield f"{label}, classes with months", len(held)
        yield f"{label}, transitions", sum(one.row_totals.sum() for one in held)
        yield f"{label}, repeated states", sum(np.trace(one.transitions) for one in held)
        yield f"{label}, steps up", sum(np.triu(one.transitions, 1).sum() for one in held)
        yield from named(f"{label}, stationary mean", [one.stationary_mean_kt for one in held[::3]])


@snapshot("Markov generation")
def markov_generation():
    """Macagnan, section 5.3.3, with each way to place a day within its state."""
    for method, placement in [
        ("aguiar", "interpolated"),
        ("mtm2", "uniform"),
        ("mtm5", "midpoint"),
    ]:
        model = generators.model_from_means(
            WAGENINGEN, inputs.monthly_kt() + 0.15, method, placement=placement
        )
        yield from kt_statistics(f"{method} {placement}", model)


@snapshot("Adaro's chain")
def adaros_chain():
    """A library from five years, its order by the PACF, and chains of higher order."""
    days = inputs.daily()["1976":"1980"]
    yield from named("PACF", generators.order_tables(days)["order"].iloc[0])
    for order in (None, 1, 2):
        model = generators.model_from_record(WAGENINGEN, days, "adaro", order=order)
        yield from kt_statistics(f"order {order or 'by PACF'}", model)


@snapshot("comparison of series")
def comparison_of_series():
    """Macagnan, Tables 5.8 and 5.9 and Figures 5.9 to 5.12. Later years stand for a synthetic."""
    later = inputs.daily()["1990":]
    series = {"later": later.assign(month=later.index.month)}
    found = statistics.compare_synthetic(series, inputs.monthly_kt(), inputs.daily()[:"1984"])
    yield from named("two samples", found.statistics.loc[1, ["ks", "ks_p", "ks_p_effective"]])
    columns = ["location", "location_low", "scale", "scale_high", "ks_root_n"]
    yield from rows(found.gumbel, ["series"], columns)


@snapshot("battery balance")
def battery_balance():
    """Macagnan, section 6.3 and eq. 6.9."""
    balance = _balance("1976", "1978")
    month, array = balance.critical_month()
    yield from named("critical", {"month": month, "array": array})
    designs = list(product((0.8, 1.0, 1.3), (2, 8)))
    ca, cb = np.transpose(designs)
    for measure, shares in balance.loss(ca * array, cb)._asdict().items():
        labels = [f"ca {ca} cb {cb}" for ca, cb in designs]
        yield from named(f"{measure}_pct", dict(zip(labels, 100 * shares, strict=True)))


@snapshot("sizing curves")
def sizing_curves():
    """Macagnan, section 6.4, Table 6.1 and Figure 6.7. Later years stand for a synthetic series."""
    from heliosynth.sizing._curves import convergence, loss_grid

    balances = {"earlier": _balance("1976", "1984"), "later": _balance("1990", "1998")}
    tables = sizing.compare_curves(balances, "earlier")
    points = tables["curves"].query("series == 'earlier' and cb in (3, 8)")
    yield from rows(points, ["llp", "cb"], ["ca"], Searched)
    yield from rows(tables["fits"], ["series", "llp"], ["a", "b"], Searched)
    ratios = tables["differences"].eval("fitted_ratio = 1 + fitted_difference_pct / 100")
    yield from rows(ratios, ["llp", "cb"], ["fitted_ratio"], Searched)
    yield from named("mean of the grid", loss_grid(balances["earlier"]).mean())
    yield from named("mean of the convergence", convergence(balances["earlier"]).mean())


def _balance(first_year, last_year):
    days = inputs.daily()[first_year:last_year]
    system = sizing.SizingSettings(anisotropy="kt", **_LOSSLESS)
    return sizing.DailyBalance.of_days(
        WAGENINGEN.latitude, days["kt"], days.index.day_of_year, system
    )


@snapshot("PageRank estimate")
def pagerank_estimate():
    """Alvarez, sections 3.1 and 4.4: all variants' estimates of one hour, by each parameter."""
    from heliosynth.filling._gaps import lone_gaps
    from heliosynth.filling._pagerank.fillers import all_estimates
    from heliosynth.filling._pagerank.method import VARIANTS
    from heliosynth.filling._station_series import station_series

    series = station_series(inputs.validate(JOACABA, inputs.hours(25), "hourly"))
    (estimates,) = all_estimates(series, lone_gaps(series, np.array([12 * 24 + 12])))
    for parameter, values in pd.DataFrame(VARIANTS).items():
        yield from named(parameter, pd.Series(estimates).groupby(values).mean())


@snapshot("PageRank experiment")
def pagerank_experiment():
    """Alvarez, Tables 5.1 to 5.3, on the first half of February."""
    validated = inputs.validate(JOACABA, inputs.hours(26), "hourly")
    tables = filling.run_pagerank_experiment([("", validated)]).tables
    columns = ["hours", "mbe_wh_m2", "rrmse_pct", "u95_as_printed_wh_m2"]
    yield from rows(tables["indicators"], ["protocol"], columns)
    yield from rows(tables["periods"], ["period", "protocol"], ["rrmse_pct"])
    yield from rows(tables["parameter_counts"], ["parameter", "value"], ["count"])


@snapshot("indicators")
def indicators():
    """Alvarez, eqs. 3.15 to 3.26, for three simple estimates of a day's irradiation."""
    ghi = inputs.daily()["ghi_wh_m2"]
    estimates = {
        "day before": ghi.shift(),
        "week before": 0.95 * ghi.shift().rolling(7).mean(),
        "Kt of 0.4": 0.4 * inputs.daily()["h0_wh_m2"],
    }
    days = pd.DataFrame(estimates | {"measured": ghi}).dropna()
    found = statistics.indicators(days.pop("measured"), days.T)
    found["gpi"] = statistics.global_performance_index(found)
    for name, values in found.items():
        yield from named(name, dict(zip(estimates, values, strict=True)))


@snapshot("two-state generator")
def two_state_generator():
    """Carvalho and Maciel: alpha and delta from sunshine, eqs. 1 to 4, and the weather."""
    days = inputs.daily_with_weather()
    forms = {"as published": {"as_published": True}, "conserving": {"rain_rule": "low-beam"}}
    for label, options in forms.items():
        model = generators.model_from_record(WAGENINGEN, days, "two-state", **options)
        series = generators.generate(model, 5, 1).drop(columns=["year", "month", "day"])
        for good, means in series.groupby("good_day").mean().iterrows():
            yield from named(f"{label}, {'good' if good else 'bad'} days", means)
        yield from named(f"{label}, SD", series[["kt", "rain_mm"]].std())
    yield from named("alpha", model.alpha[::3])
    yield from named("delta", model.delta[::3])
    # Only a sunny climate has beams beyond the polynomial's range.
    sunny = generators.model_from_means(JOACABA, inputs.monthly_kt() + 0.3, "two-state")
    yield from kt_statistics("sunny", sunny)


@snapshot("typical year")
def typical_year():
    """Souza and others, section 2.1, from hours and from days."""
    hours = inputs.validate(JOACABA, inputs.hours(60), "hourly")
    records = {"hours": hours, "days": inputs.validated_days()}
    settings = statistics.DistributionSettings(resamples=0)
    for label, validated in records.items():
        found = statistics.fit_typical_year(validated, quality.daily_totals(validated), settings)
        for variable, column in {"irradiance": "irradiance_w_m2", "wind": "wind_speed_m_s"}.items():
            if variable not in found.left_out:
                moments = found.year[column].agg(["count", "mean", "std"])
                yield from named(f"{variable} from {label}", moments)


@snapshot("distribution fitting")
def distribution_fitting():
    """Souza and others, sections 2.2 and 2.3, on the mean of three years of wind."""
    wind = inputs.daily().loc["1976":"1978", "wind_speed_m_s"]
    wind = wind.groupby(wind.index.day_of_year).mean()
    fits = statistics.fit_distributions(wind, statistics.DistributionSettings(resamples=19))
    yield from named("rank", fits.set_index("distribution")["rank"][:3])
    for fit in fits.sort_values("distribution").to_dict("records"):
        name = fit["distribution"]
        kind = Searched if name in ("gev", "logistic", "t_location_scale") else float
        for place, parameter in enumerate(statistics.FAMILIES[name].parameters, start=1):
            yield f"{name}, {parameter}", kind(fit[f"parameter_{place}"])
        columns = ["aic", "ks", "ks_p", "anderson_darling", "chi_square"]
        yield from named(name, {column: fit[column] for column in columns}, kind)
        # SciPy draws these two by inverting the distribution, so alike in each of its versions.
        if name in ("gev", "weibull"):
            yield f"{name}, ks_bootstrap_p", fit["ks_bootstrap_p"]


@snapshot("TAG")
def tag():
    """Aguiar and Collares-Pereira (1992): the hours of a year of the record's days."""
    from heliosynth.generators._hourly.splitting import hourly_pieces

    days = inputs.daily()["1977":"1977"]
    piece = {name: getattr(days.index, name) for name in ("year", "month", "day")}
    (hours,) = hourly_pieces(WAGENINGEN, [piece | dict(days)], inputs.rng(), "tag")
    by_hour = pd.DataFrame(hours).query("hour in (8, 10, 13, 16)").groupby("hour")["kt"]
    yield from named("mean Kt by hour", by_hour.mean())
    yield from named("SD of Kt by hour", by_hour.std())
    yield "r1", statistics.lag_correlation(hours["kt"], 1)


@snapshot("random numbers")
def random_numbers():
    """NumPy's own. If these move, so does every seeded cell, and no method is at fault."""
    yield "uniform", inputs.rng().random(10_000).mean()
    yield "normal", inputs.rng().standard_normal(10_000).std()
