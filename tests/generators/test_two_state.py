import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from heliosynth import HeliosynthWarning, InputError, Site
from heliosynth._calendar import Calendar
from heliosynth.generators import generate, simulate_two_state
from heliosynth.generators._methods import model_from_means, model_from_record
from heliosynth.generators._two_state import equations
from heliosynth.generators._two_state import simulation as tables
from heliosynth.generators._two_state.equations import humidity_by_state
from heliosynth.generators._two_state.generator import campinas_model
from heliosynth.output._models import load_model, save_model
from heliosynth.solar import daily_h0_wh_m2

EQUATOR = Site(0.0)
WEATHER = {
    "monthly_rain_mm": [4] * 12,
    "monthly_temp_c": [20] * 12,
    "monthly_humidity_pct": [75] * 12,
}


def model(kt=0.5, site=EQUATOR, **options):
    return model_from_means(site, [kt] * 12, "two-state", **options)


def simulate(two_state, years=200):
    return generate(two_state, years, np.random.default_rng(0))


def record(good):
    """Days at the equator with ten hours of sunshine if good, else two, and no irradiation."""
    dates = pd.date_range("2001-01-01", periods=len(good), name="date")
    hours, h0 = 2 + 8 * np.asarray(good, float), daily_h0_wh_m2(0, dates.day_of_year)
    return pd.DataFrame({"kt": np.nan, "h0_wh_m2": h0, "sunshine_h": hours}, dates)


@given(st.integers(0, 1000), st.booleans())
def test_the_chain_equals_a_plain_loop(seed, good):
    uniform, alpha, delta = np.random.default_rng(seed).random((3, 100))
    ours, expected = equations.run_chain(uniform, alpha, delta, good), []
    for number, stay_good, stay_bad in zip(uniform, alpha, delta, strict=True):
        good = number < stay_good if good else not number < stay_bad
        expected.append(good)
    assert ours.tolist() == expected


def test_transitions_are_counted_by_hand_and_not_across_gaps():
    # Good-good, good-bad, bad-bad twice, bad-good; the step across the gap would be good-good.
    days = np.tile([1, 1, 0, 0, 0, 1, np.nan], 12)
    good = pd.Series(days, pd.date_range("2001-03-02", periods=days.size))
    transitions = equations.observed_transitions(good, np.full((2, 12), 0.9))
    assert transitions[:, 2:5] == pytest.approx(np.array([[1 / 2] * 3, [2 / 3] * 3]))
    assert (transitions[:, [0, 1, *range(5, 12)]] == 0.9).all()


def test_a_sunshine_record_returns_the_chain_and_weather_that_made_it():
    alpha, delta = [0.6, 0.7, 0.8, 0.9], [0.8, 0.3, 0.5, 0.6]
    daily = record(simulate(model(alpha=alpha, delta=delta), 60)["good_day"]).assign(rain_mm=3.0)
    with pytest.warns(HeliosynthWarning, match="from sunshine hours"):
        fitted = model_from_record(EQUATOR, daily, "two-state")
    assert np.array(fitted.alpha)[[0, 2, 5, 8]] == pytest.approx(alpha, abs=0.04)
    assert np.array(fitted.delta)[[0, 2, 5, 8]] == pytest.approx(delta, abs=0.04)
    # Four good days in five from September: n/N = (2 + 8 * 0.8) / 12.
    assert fitted.monthly_kt[10] == pytest.approx(0.25 + 0.5 * 0.7, abs=0.015)
    assert (fitted.monthly_rain_mm, fitted.monthly_temp_c) == ((3.0,) * 12, None)
    assert fitted.record_years == pytest.approx(60, abs=0.1)


def test_without_sunshine_kt_marks_the_days():
    kt = np.tile([0.6, 0.6, 0.6, 0.3], 365)
    daily = record(kt).drop(columns="sunshine_h").assign(kt=kt)
    fitted = model_from_record(EQUATOR, daily, "two-state")
    assert (fitted.alpha[5], fitted.delta[5]) == pytest.approx((2 / 3, 0), abs=0.01)


def test_beam_follows_the_papers_distributions():
    # MED = 0.3 and Prb = 0.5 give MEDR = 0.1, MEDB = 0.5 and a deviation of 0.12.
    uniform, means = np.array([0.01, 0.4, 0.7, 0.99]), (np.array(0.3), np.array(0.5))
    good = stats.norm(0.5, 0.12).ppf([0.15, 0.4, 0.7, 0.85])
    bad = np.minimum(stats.expon(scale=0.1).ppf(uniform), 0.2)
    assert equations.daily_beam(True, uniform, *means) == pytest.approx(good)
    assert equations.daily_beam(False, uniform, *means) == pytest.approx(bad)
    # The cap takes exp(-2), or 13.5 %, off the bad days' mean.
    assert equations.expected(lambda beam: beam, *means) == pytest.approx(0.3 - 0.05 * np.exp(-2))


def test_global_energy_by_hand():
    # At A = 0.1: 0.1972 + 0.35366 - 0.190044 + 0.0612599 - 0.00956489 + 0.000573946.
    kt = equations.kt_of_beam(np.array([0.0199, 0.02, 0.1, 0.7]))
    assert kt == pytest.approx([0.08, 0.245, 0.94 * 0.413085, 0.847], abs=3e-4)


@pytest.mark.parametrize("kt", [0.10, 0.3, 0.55, 0.85])
@pytest.mark.parametrize("options", [{}, {"alpha": 0.5, "delta": 0.8}])
def test_the_mean_is_kept_and_the_parts_add_up(kt, options):
    days = simulate(model(kt, **options), 100)
    assert days["kt"].mean() == pytest.approx(kt, abs=0.005)
    assert days["kt"].max() < 0.91
    assert days["dhi_wh_m2"].min() > 0
    np.testing.assert_allclose(days["beam_wh_m2"] + days["dhi_wh_m2"], days["ghi_wh_m2"])


def test_weather_by_hand():
    # Prb = 0.4 / (0.2 + 0.4) = 2/3.
    by_state = simulate(model(alpha=0.8, delta=0.6, **WEATHER), 1).groupby("good_day").mean()
    assert by_state["rain_mm"].tolist() == pytest.approx([12, 0])
    assert by_state["temp_air_c"].tolist() == pytest.approx([20 - 10 / 3, 25 - 10 / 3])
    assert by_state["humidity_pct"].tolist() == pytest.approx([90, 67.5])


def test_the_second_rain_rule_keeps_the_mean():
    days = simulate(model(0.3, alpha=0.8, delta=0.6, rain_rule="low-beam", **WEATHER))
    low_beam = days["beam_wh_m2"] < 0.2 * days["ghi_wh_m2"] / days["kt"]
    assert ((days["rain_mm"] > 0) == low_beam).all()
    assert (low_beam & days["good_day"]).any()
    assert days["rain_mm"].mean() == pytest.approx(4, rel=0.02)


@given(st.floats(2, 100), st.floats(0.01, 0.99))
def test_humidity_is_possible_and_keeps_its_mean(mean, share):
    bad, good = humidity_by_state(np.array(mean), np.array(share))
    assert 0 < good <= bad + 1e-9 < 100.001
    assert share * good + (1 - share) * bad == pytest.approx(mean)


def test_pieces_and_a_model_file_change_nothing(tmp_path):
    original = model(alpha=0.95, delta=0.95, **WEATHER)
    save_model(original, tmp_path / "model.json")
    pieces = load_model(tmp_path / "model.json").stream(
        Calendar(8).pieces(1), np.random.default_rng(0)
    )
    whole = original.sample_kt(Calendar(8), np.random.default_rng(0))
    np.testing.assert_array_equal(np.concatenate([piece["kt"] for piece in pieces]), whole)


def test_campinas_converges_to_the_papers_inputs():
    campinas = campinas_model()
    days = simulate(campinas, 400)
    seasons, months = tables.season_table(campinas, days), tables.month_table(campinas, days)
    # Carvalho and Maciel, Tables 3 and 4.
    assert seasons["bad_share_limit"].round(2).tolist() == [0.31, 0.28, 0.33, 0.43]
    assert seasons["bad_share_simulated"].tolist() == pytest.approx(
        [0.31, 0.28, 0.33, 0.43], abs=0.015
    )
    assert months["beam_input_kwh_m2"][[1, 5]].tolist() == pytest.approx([3.14, 1.98], abs=1e-4)
    deviations = tables.convergence_table(campinas, days).set_index("years")["beam_deviation_pct"]
    assert deviations[400] < 2 < deviations[3]


def test_independent_days_differ_in_order_alone():
    persistent = model(alpha=0.8, delta=0.8)
    series = tables.rival_series(persistent, simulate(persistent), np.random.default_rng(1))
    table = tables.persistence_table(series)
    # A spell lasts 1 / (1 - delta) days.
    assert table["mean_bad_spell_days"].tolist() == pytest.approx([5, 2, 2], rel=0.04)
    assert table["sd_kt"]["independent"] == pytest.approx(table["sd_kt"]["two-state"], rel=0.01)
    assert table["r1"]["two-state"] > 0.4 > 0.02 > abs(table["r1"]["independent"])


def test_a_spell_next_to_a_gap_or_an_end_is_not_counted():
    good = pd.Series([0, 1, 0, 0, 1, 1, 0, np.nan, 0, 1, 0, 1, 0])
    assert tables.bad_spell_lengths(good).tolist() == [2, 1]


def test_polar_night_is_dark_and_finite():
    days = simulate(model(site=Site(80.0), **WEATHER), 1)
    assert np.isfinite(days.to_numpy(float)).all()
    assert days.loc[0, ["ghi_wh_m2", "beam_wh_m2", "dhi_wh_m2"]].sum() == 0


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"alpha": 0.5}, "both alpha and delta"),
        ({"alpha": 1.0, "delta": 0.5}, "alpha as probabilities"),
        ({"alpha": 0.5, "delta": [0.5] * 3}, "delta as probabilities"),
        ({"rain_rule": "low_beam"}, "Did you mean 'low-beam'"),
        ({"monthly_temp_c": [290] * 12}, "290 in Jan"),
        ({"monthly_humidity_pct": [0.8] * 12}, "humidity in %"),
        ({"monthly_rain_mm": [1] * 11}, "not 11"),
        ({"kt": 0.05}, "no day below"),
    ],
)
def test_bad_options_are_named(options, words):
    with pytest.raises(InputError, match=words):
        model(**options)


def test_the_command_takes_sunshine_and_weather(cli, tmp_path):
    hours, rain = ",".join(["9.6"] * 12), ",".join(["2"] * 12)
    options = (
        "--method",
        "two-state",
        "--sunshine",
        hours,
        "--angstrom",
        "0.2,0.4",
        "--rain",
        rain,
    )
    assert (
        cli("generate", "--lat", 0, *options, "--years", 50, "--output", tmp_path / "a.csv").status
        == 0
    )
    means = pd.read_csv(tmp_path / "a.csv").mean()
    # n/N = 0.8 gives Kt = 0.52 and, by the general rule, 1.25 * 0.8 - 0.1 of good days.
    assert means[["kt", "good_day"]].tolist() == pytest.approx([0.52, 0.9], abs=0.01)
    assert means["rain_mm"] == pytest.approx(2, rel=0.1)


def test_shares_of_bad_spells_fall_by_delta_a_day():
    two_state = model_from_means(Site(0), [0.5] * 12, "two-state", alpha=0.7, delta=0.6)
    rng = np.random.default_rng(0)
    results, _ = simulate_two_state(two_state, 100, rng, rng)
    spells = results["spells"][0].query("series == 'two-state' and length_days <= 5")
    assert spells["share"].to_numpy() == pytest.approx(0.6 ** np.arange(5), abs=0.02)
    shares = results["histograms"][0].groupby(["series", "quarter"])["share"].sum()
    assert shares.to_numpy() == pytest.approx([1] * 6)


def test_only_a_two_state_model_has_good_and_bad_days():
    rng = np.random.default_rng(0)
    with pytest.raises(InputError, match="not 'graham'"):
        simulate_two_state(model_from_means(Site(0), [0.5] * 12, "graham"), 1, rng, rng)
