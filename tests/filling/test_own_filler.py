"""A filler that a user registers."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from filling_records import blanked, days, every_nth_day, hours, marked, validated
from pydantic import ValidationError

from heliosynth import HeliosynthWarning, InputError, NotEnoughData
from heliosynth.filling import (
    FillSettings,
    _registry,
    fill_record,
    other_inputs_in_words,
    register_filler,
    run_trial,
)

DAYS = days(200).assign(temp_max_c=lambda frame: frame["ghi_wh_m2"] / 300)
LOST = every_nth_day(DAYS, 10)
STATION = validated(blanked(DAYS, LOST))
HOURS = hours(240)
OWN = {"method": "own"}


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr(_registry, "_FILLERS", dict(_registry._FILLERS))


def persistence(table, rng):
    index = table["ghi_wh_m2"] / table["clear_sky_wh_m2"].where(table["clear_sky_wh_m2"] > 50)
    return index.ffill().bfill() * table["clear_sky_wh_m2"]


def test_a_registered_function_fills_the_gaps():
    with pytest.raises(ValidationError, match="There is no filler 'own'"):
        FillSettings(**OWN)
    register_filler("own", lambda table, rng: table["ghi_wh_m2"].ffill())
    filled = fill_record(STATION, settings=FillSettings(**OWN))
    np.testing.assert_allclose(filled["ghi_wh_m2"][LOST], DAYS["ghi_wh_m2"].shift()[LOST])


@pytest.mark.parametrize(
    ("truth", "lost"),
    [
        (HOURS, (HOURS.index.hour == 15) & every_nth_day(HOURS, 2)),
        (HOURS, HOURS.index.hour.isin([14, 15, 16]) & every_nth_day(HOURS, 3)),
        (HOURS, every_nth_day(HOURS, 5)),
        (days(3000), np.arange(3000) % 40 > 32),
    ],
    ids=["1 hour", "3 hours", "1 day", "1 week of days"],
)
def test_its_intervals_and_draws_have_the_size_of_its_errors(truth, lost):
    register_filler("own", persistence)
    filled = fill_record(validated(blanked(truth, lost)), settings=FillSettings(**OWN, draws=10))
    filled = filled[filled["filled"]]
    measured = truth["ghi_wh_m2"][filled.index]
    # Three standard errors of a share of 0.9 among 120 independent values.
    inside = measured.between(filled["low_wh_m2"], filled["high_wh_m2"])
    assert inside.mean() == pytest.approx(0.9, abs=0.08)
    drawn = filled.filter(like="draw_").sub(filled["ghi_wh_m2"], axis=0).to_numpy()
    assert drawn.std() == pytest.approx((measured - filled["ghi_wh_m2"]).std(), rel=0.25)


def test_it_joins_the_trial_blind_and_changes_no_other_fillers_errors():
    before, tables = run_trial(STATION), []

    def recording(table, rng):
        tables.append(table.copy())
        estimates = persistence(table, rng) * rng.uniform(0.9, 1.1, len(table))
        table.iloc[:, :] = 0.0  # The other fillers must not notice this.
        return estimates

    register_filler("own", recording, uses_other_inputs=True)
    trial = run_trial(STATION)
    hidden = trial.values_of("own").index
    assert len(hidden) == len(trial.values_of("learned"))
    assert all(table["ghi_wh_m2"][hidden].isna().all() for table in tables)
    assert {table["temp_max_c"][hidden].isna().all() for table in tables} == {True, False}
    others = trial.scores[trial.scores["method"] != "own"].reset_index(drop=True)
    pd.testing.assert_frame_equal(
        others.drop(columns="gpi"), before.scores.drop(columns="gpi"), check_exact=True
    )
    assert "the own method's typical error" in trial.in_words("own")
    assert other_inputs_in_words(trial.facts).startswith("Only learned, regression and own use")


@pytest.mark.parametrize(
    ("uses_other_inputs", "more"), [(False, set()), (True, {"temp_max_c", "neighbour_1_kc"})]
)
def test_it_gets_only_the_inputs_that_it_declares(uses_other_inputs, more):
    columns = set()

    def recording(table, rng):
        columns.update(table)
        return persistence(table, rng)

    register_filler("own", recording, uses_other_inputs=uses_other_inputs)
    station = validated(blanked(DAYS[["ghi_wh_m2", "temp_max_c"]], LOST))
    fill_record(station, [validated(DAYS[["ghi_wh_m2"]])], FillSettings(**OWN))
    assert columns == {"ghi_wh_m2", "h0_wh_m2", "clear_sky_wh_m2"} | more


def test_its_intervals_widen_where_the_sensor_that_it_needs_is_down():
    def by_temperature(table, rng):
        return (300 * table["temp_max_c"]).fillna(table["ghi_wh_m2"].mean())

    register_filler("own", by_temperature, uses_other_inputs=True)
    down = LOST & (np.arange(len(DAYS)) < 100)
    weather = blanked(DAYS[["ghi_wh_m2", "temp_max_c"]], down, ["temp_max_c"])
    filled = fill_record(validated(blanked(weather, LOST)), settings=FillSettings(**OWN))
    widths = filled["high_wh_m2"] - filled["low_wh_m2"]
    assert widths[LOST & ~down].max() < 1
    assert widths[down].min() > 1000


def test_a_gap_in_a_period_of_wrong_level_is_filled_at_that_level():
    register_filler("own", lambda table, rng: table["ghi_wh_m2"].ffill().bfill())
    record = marked(STATION, DAYS.index[50:100], "calibration", 0.5)
    filled = fill_record(record, settings=FillSettings(**OWN))["ghi_wh_m2"]
    assert filled.iloc[75] == pytest.approx(0.5 * DAYS["ghi_wh_m2"].iloc[74])


def test_the_same_seed_gives_the_same_random_numbers():
    register_filler("own", lambda table, rng: rng.uniform(0.2, 0.7) * table["h0_wh_m2"])
    first, again, other = (fill_record(STATION, (), FillSettings(**OWN), seed=n) for n in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_a_gap_without_an_estimate_gets_the_climatologys():
    register_filler("own", lambda table, rng: table["ghi_wh_m2"].ffill())
    record = validated(blanked(DAYS, DAYS.index[:2]))
    with pytest.warns(HeliosynthWarning, match="'own' left some values without an estimate"):
        filled = fill_record(record, settings=FillSettings(**OWN))
    expected = fill_record(record, settings=FillSettings(method="climatology"))
    np.testing.assert_allclose(filled["ghi_wh_m2"], expected["ghi_wh_m2"])


def test_it_is_left_out_of_a_record_that_it_cannot_fill():
    def needs_rain(table, rng):
        raise NotEnoughData("It needs rain.")

    register_filler("own", persistence, resolutions=["hourly"])
    register_filler("rain", needs_rain)
    with pytest.raises(NotEnoughData, match="'own' works on hours, and this record holds days"):
        fill_record(STATION, settings=FillSettings(**OWN))
    with pytest.warns(HeliosynthWarning, match="leaves out the rain method.*It needs rain"):
        tried = set(run_trial(STATION).scores["method"])
    assert tried == {"learned", "regression", "interpolation", "climatology"}


@pytest.mark.parametrize(
    ("fill", "said"),
    [
        (lambda table, rng: table["sun"], r"failed at .*test_own_filler.py, line \d+: KeyError"),
        (lambda table: table, "failed: TypeError"),
        (lambda table, rng: None, "returned nothing"),
        (lambda table, rng: table.ffill(), "returned a DataFrame"),
        (lambda table, rng: "sunny", "returned values that are not numbers"),
        (lambda table, rng: np.ones(3), r"returned values of shape \(3,\) for 200 rows"),
        (lambda table, rng: table["ghi_wh_m2"].dropna(), "returned a Series whose index"),
        (lambda table, rng: table["ghi_wh_m2"], "returned no estimate for any gap"),
        (lambda table, rng: np.inf * table["h0_wh_m2"], "returned an infinite value at"),
        (lambda table, rng: 3600 * persistence(table, rng), "returned impossible values"),
        (lambda table, rng: -table["h0_wh_m2"], "returned impossible values"),
        (lambda table, rng: np.full(len(table), 0.5), "returned no value above 1.5"),
    ],
)
def test_a_faulty_filler_is_named(fill, said):
    register_filler("own", fill)
    with pytest.raises(InputError, match=f"^The filler 'own' {said}"):
        fill_record(STATION, settings=FillSettings(**OWN))


@pytest.mark.parametrize(
    ("name", "fill", "options", "said"),
    [
        ("learned", persistence, {}, "There is already a filler 'learned'"),
        ("My filler", persistence, {}, "cannot be the name of a filler"),
        ("own", 3, {}, "needs a function"),
        ("own", persistence, {"resolutions": ["monthly"]}, "Give 'hourly', 'daily' or both"),
    ],
)
def test_a_wrong_registration_is_refused(name, fill, options, said):
    with pytest.raises(InputError, match=said):
        register_filler(name, fill, **options)


def test_installed_plugins_are_loaded_before_a_search(monkeypatch):
    def load_once():
        monkeypatch.setattr(_registry, "load_installed_plugins", lambda: None)
        register_filler("own", persistence)

    monkeypatch.setattr(_registry, "load_installed_plugins", load_once)
    assert FillSettings(**OWN).method == "own"


def test_registering_and_choosing_a_filler_loads_no_heavy_library():
    code = (
        "import sys; from heliosynth.filling import FillSettings, register_filler;"
        "register_filler('own', print); FillSettings(method='own');"
        "print(sorted({'pandas', 'scipy', 'numba'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
