"""The tables and figures of Souza and others, against their equations and SciPy's fits."""

import numpy as np
import pandas as pd
import pytest
from filling_records import validated
from scipy import stats
from work_sources import Stage, built_labels, cells, parts, record_stages, sources_of, station

from heliosynth import Site
from heliosynth._report.works.items import OTHER_STATION, OWN_STATION, PRINTED
from heliosynth.solar import daily_h0_wh_m2
from heliosynth.statistics import DistributionSettings, fit_typical_year

SITE = Site(-7.08, -37.27)
DATES = pd.date_range("2012-01-01", "2015-12-31", name="date")
RNG = np.random.default_rng(0)
DAYS = pd.DataFrame(
    {
        "ghi_wh_m2": RNG.uniform(0.3, 0.7, len(DATES)) * daily_h0_wh_m2(-7.08, DATES.day_of_year),
        "wind_speed_m_s": 3.5 * RNG.weibull(4, len(DATES)),
    },
    DATES,
)


@pytest.fixture(scope="module")
def stages():
    record = validated(DAYS, SITE)
    result = fit_typical_year(record, settings=DistributionSettings(resamples=0))
    tables = {"fits": result.fits, "typical_year": result.year, "boxes": result.boxes}
    return record_stages(record) | {"distributions": Stage(tables, facts=result.facts)}


@pytest.fixture(scope="module")
def sources(stages):
    stations = dict.fromkeys([station("A321", "Patos"), station("hill")], stages)
    return sources_of("souza", stations, souza_years=(2014, 2015))


def gev_density(z, shape, scale, location):
    """The derivative of exp(-t), with t as in Coles (2001)."""
    z = (z - location) / scale
    with np.errstate(invalid="ignore"):
        t = (1 + shape * z) ** (-1 / shape) if shape else np.exp(-z)
    return np.nan_to_num(t ** (shape + 1) * np.exp(-t) / scale)


def weibull_density(v, c, k):
    """Their eq. 5."""
    return k / c * (v / c) ** (k - 1) * np.exp(-((v / c) ** k))


@pytest.mark.parametrize(
    ("label", "density", "parameters"),
    [
        ("Figure 3", gev_density, [(-0.3, 2.5, 10), (0, 2.5, 10), (0.3, 2.5, 10)]),
        ("Figure 4", weibull_density, [(1.5, 2), (3, 2)]),
        (
            "Figure 5",
            gev_density,
            [
                (-0.32, 95.80, 374.13),
                (-0.27, 56.48, 487.96),
                (-0.35, 113.00, 455.82),
                (-0.36, 85.06, 553.26),
            ],
        ),
        ("Figure 6", weibull_density, [(4.45, 9.21), (2.52, 7.41), (3.43, 13.10), (3.67, 4.83)]),
    ],
)
def test_curves_have_the_printed_parameters_in_the_printed_order(label, density, parameters):
    (picture,) = parts(sources_of("souza", {}), label)
    assert picture.basis == PRINTED
    lines = [line for axes in picture.draw().axes for line in axes.lines]
    for line, values in zip(lines, parameters, strict=True):
        x, y = map(np.asarray, line.get_data())
        assert y == pytest.approx(density(x, *values), abs=1e-9)
        assert np.trapezoid(y, x) > 0.95


def test_their_station_is_fitted_in_the_years_of_the_config_and_another_in_all(sources):
    printed, own, other = parts(sources, "Table 2")
    assert (printed.basis, own.basis, other.basis) == (PRINTED, OWN_STATION, OTHER_STATION)
    assert cells(printed)["Patos", "Mean (m/s)"].ours_text == "3.36"
    for table, row, first, text in [(own, "A321", "2014", "3.67"), (other, "hill", "2012", "")]:
        wind = DAYS["wind_speed_m_s"][first:]
        year = wind.groupby(wind.index.strftime("%m-%d")).mean().drop("02-29", errors="ignore")
        k, _, c = stats.weibull_min.fit(year, floc=0)
        p_value = stats.kstest(year, stats.weibull_min(k, scale=c).cdf).pvalue
        found = [cells(table)[row, name] for name in ("c (m/s)", "k", "KS p-value")]
        assert [cell.ours for cell in found] == pytest.approx([c, k, p_value], rel=5e-3)
        assert (found[0].printed, bool(found[0].reason)) == (text, bool(text))
        assert f"{first} to 2015" in table.rests_on


def test_the_gev_has_the_sign_of_their_shape(sources, stages):
    table = parts(sources, "Table 1")[2]
    year = stages["distributions"].table("typical_year")["irradiance_w_m2"]
    c, mu, sigma = stats.genextreme.fit(year, 0.3, loc=year.mean(), scale=year.std())
    ours = [cells(table)["hill", name].ours for name in ("K", "σ (W/m²)", "μ (W/m²)")]
    assert ours == pytest.approx([-c, sigma, mu], rel=1e-3)
    assert "no hours at hill" in table.rests_on


def test_only_a_town_with_its_station_gets_a_histogram(sources):
    towns, other = parts(sources, "Figure 6")
    assert (towns.basis, other.basis) == (OWN_STATION, OTHER_STATION)
    assert [(len(axes.patches), len(axes.lines)) for axes in towns.draw().axes] == [
        *[(0, 1)] * 3,
        (1, 2),
    ]
    assert [(len(axes.patches), len(axes.lines)) for axes in other.draw().axes] == [(1, 1)]


def test_boxes_show_their_three_years_where_the_record_has_them(sources):
    own, other = (picture.draw() for picture in parts(sources, "Figure 2"))
    assert [axes.get_title() for axes in own.axes] == ["2014", "2015"]
    assert [axes.get_title() for axes in other.axes] == ["2012", "2013", "2014"]
    # Within a month near the equator, the day's length hardly changes.
    march = DAYS["ghi_wh_m2"]["2013-03"]
    box = sources.computed("boxes").query("station == 'hill' and year == 2013 and month == 3")
    ratio = (box["median"] / box["max"]).item()
    assert ratio == pytest.approx(march.median() / march.max(), rel=0.02)
    assert sources.computed("boxes").groupby("station")["max"].max().tolist() == [1, 1]


def test_without_a_station_only_figure_2_is_missing():
    built = built_labels(sources_of("souza", {}))
    assert built == ["Figure 3", "Figure 4", "Figure 5", "Table 1", "Figure 6", "Table 2"]
