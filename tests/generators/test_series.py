"""What every method in the table must do."""

import subprocess
import sys
from functools import cache

import numpy as np
import pytest
from daily_tables import MEANS, SITE, autoregressive_table

from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Site
from heliosynth._calendar import Calendar
from heliosynth.generators import (
    METHODS,
    generate,
    model_from_means,
    model_from_record,
    monthly_kt_from_ghi,
    station_climate,
)
from heliosynth.output._models import load_model, save_model
from heliosynth.solar._geometry import daily_h0_wh_m2, monthly_h0_wh_m2

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
NEED_RECORD = [
    "graham-arma",
    "markov",
    "markov-equal20",
    "markov-equal-months",
    "markov-fixed10",
    "markov-fixed20",
    "adaro",
]
FROM_MEANS = [method for method in METHODS if method not in NEED_RECORD]
GRAHAM = model_from_means(SITE, MEANS, "graham")


@cache
def fitted(method):
    return model_from_record(SITE, autoregressive_table(4, ar=(0.3, 0.2)), method)


@pytest.mark.parametrize("method", FROM_MEANS)
def test_means_from_0_10_to_0_85_come_out_right(method):
    means = [0.10, 0.15, 0.22, 0.28, 0.33, 0.45, 0.6, 0.68, 0.71, 0.75, 0.8, 0.85]
    if method == "aguiar-free-months":
        # Nothing redraws a month that starts from the last one's Kt, so the year must not jump.
        means = means[::2] + means[::-2]
    days = generate(model_from_means(Site(0), means, method), 500)
    assert days.groupby("month")["kt"].mean().to_numpy() == pytest.approx(means, abs=0.01)
    assert days["kt"].between(0, 1).all()


@pytest.mark.parametrize("method", METHODS)
def test_pieces_join_without_a_seam(method):
    calendar, model = Calendar(5, 2000, leap_days=True), fitted(method)
    pieces = model.stream(calendar.pieces(2), np.random.default_rng(1))
    joined = np.concatenate([piece["kt"] for piece in pieces])
    assert joined == pytest.approx(model.sample_kt(calendar, np.random.default_rng(1)))


@pytest.mark.parametrize("method", METHODS)
def test_a_saved_model_gives_the_same_series(method, tmp_path):
    save_model(fitted(method), tmp_path / "model.json")
    assert generate(load_model(tmp_path / "model.json"), 2).equals(generate(fitted(method), 2))


@pytest.mark.parametrize("method", FROM_MEANS)
@pytest.mark.parametrize("in_the_dark", [0.0, np.nan, 0.4])
def test_polar_night_is_zero(method, in_the_dark):
    means = [in_the_dark, *[0.45] * 9, in_the_dark, in_the_dark]
    days = generate(model_from_means(Site(78.9), means, method), 2)
    assert days.notna().all(axis=None)
    assert (days.loc[days["month"] == 12, ["kt", "ghi_wh_m2"]] == 0).all(axis=None)
    assert (days.loc[days["month"] == 6, "ghi_wh_m2"] > 0).all()


@pytest.mark.parametrize("method", NEED_RECORD)
def test_a_method_that_needs_a_record_says_so(method):
    with pytest.raises(NotEnoughData, match="daily record"):
        model_from_means(SITE, MEANS, method)


def test_years_count_from_1_and_irradiation_is_kt_times_h0():
    days = generate(GRAHAM, 101)
    assert list(days) == ["year", "month", "day", "kt", "ghi_wh_m2"]
    assert days.iloc[[0, -1], :3].to_numpy().tolist() == [[1, 1, 1], [101, 12, 31]]
    h0 = np.tile(daily_h0_wh_m2(SITE.latitude, np.arange(1, 366)), 101)
    np.testing.assert_allclose(days["ghi_wh_m2"], days["kt"] * h0)


def test_a_real_calendar_has_its_leap_days():
    days = generate(GRAHAM, 5, start_year=2096)
    assert days.query("month == 2 and day == 29")["year"].tolist() == [2096]  # 2100 is common


def test_the_seed_decides_the_series():
    assert generate(GRAHAM, 1, seed=7).equals(generate(GRAHAM, 1, seed=7))
    assert not generate(GRAHAM, 1, seed=7).equals(generate(GRAHAM, 1, seed=8))


def test_hours_add_up_to_the_days_of_the_same_seed():
    totals = generate(GRAHAM, 1, hourly=True).groupby(["month", "day"])["ghi_wh_m2"].sum()
    np.testing.assert_allclose(totals, generate(GRAHAM, 1)["ghi_wh_m2"], rtol=1e-6)


@pytest.mark.parametrize(
    ("unit", "wh"), [("kWh", 1000), ("MJ/m²", 277.78), ("wh/m2/day", 1), ("W", 24)]
)
def test_irradiation_in_each_unit_gives_the_same_kt(unit, wh):
    ghi = monthly_h0_wh_m2(SITE.latitude) * MEANS / wh
    assert monthly_kt_from_ghi(SITE, ghi, unit) == pytest.approx(MEANS, abs=1e-4)


def test_monthly_totals_are_read_and_are_offered_beside_the_watts_they_resemble():
    days = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    totals = monthly_h0_wh_m2(SITE.latitude) * MEANS * days / 1000
    assert monthly_kt_from_ghi(SITE, totals, "kWh/m²/month") == pytest.approx(MEANS)
    assert monthly_kt_from_ghi(SITE, totals * 3.6, "MJ/month") == pytest.approx(MEANS)
    with pytest.raises(InputError, match="would suit the unit W or kWh/month"):
        monthly_kt_from_ghi(SITE, totals)


def test_irradiation_in_another_unit_is_refused_or_doubted_with_the_unit_that_fits():
    kwh = monthly_h0_wh_m2(SITE.latitude) * MEANS / 1000
    with pytest.raises(InputError, match="would suit the unit MJ"):
        monthly_kt_from_ghi(SITE, kwh * 3.6)
    with pytest.warns(HeliosynthWarning, match="would suit the unit kWh"):
        monthly_kt_from_ghi(SITE, kwh, "MJ")


def test_irradiation_of_the_other_hemisphere_is_refused():
    with pytest.raises(InputError, match="latitude's sign"):
        monthly_kt_from_ghi(Site(52), monthly_h0_wh_m2(-52) * 0.4 / 1000)


def test_the_table_of_methods_loads_no_heavy_library():
    code = (
        "import sys; from heliosynth.generators import GenerateSettings; GenerateSettings(); "
        "print({'pandas', 'scipy', 'numba'} & set(sys.modules))"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "set()\n")


def test_a_random_stream_gives_the_same_days_with_and_without_hours():
    model = model_from_means(Site(40, 0, 0), [0.5] * 12, "graham")
    days = generate(model, 2, np.random.default_rng(5))
    hours = generate(model, 2, np.random.default_rng(5), hourly=True)
    totals = hours["ghi_wh_m2"].to_numpy().reshape(-1, 24).sum(axis=1)
    assert totals == pytest.approx(days["ghi_wh_m2"])


def test_a_climate_is_taken_from_the_first_source_given():
    means = {"monthly_kt": [0.4] * 12, "monthly_ghi": [6.0] * 12}
    assert station_climate(Site(0), **means).model("graham").monthly_kt == (0.4,) * 12
    sunny = station_climate(Site(0), monthly_sunshine_h=[6] * 12, angstrom=(0.2, 0.6), **means)
    assert sunny.monthly_kt == pytest.approx([0.2 + 0.6 * 6 / 12] * 12)
    with pytest.raises(InputError, match="twelve monthly means"):
        station_climate(Site(0))
