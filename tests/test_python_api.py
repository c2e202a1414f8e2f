"""The public functions take what users of pandas and pvlib hold."""

import dataclasses
import importlib
import inspect
import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pydantic
import pytest
from daily_tables import MEANS, SITE, autoregressive_table
from pvlib.location import Location
from pvlib.modelchain import ModelChain
from pvlib.pvsystem import PVSystem
from station_files import hourly_weather

from heliosynth import (
    InputError,
    Record,
    Site,
    filling,
    generators,
    quality,
    readers,
    sizing,
    solar,
    statistics,
)
from heliosynth._workflow.code_versions import SCIENCE_PACKAGES
from heliosynth.output import read_table, write_table

pytestmark = pytest.mark.filterwarnings("ignore::heliosynth.HeliosynthWarning")
PLACE = Site(-30.0, -51.2, 50.0, "Roof")
LOCATION = Location(-30.0, -51.2, "America/Sao_Paulo", 50.0, "Roof")
PVLIB_FRAME = pd.DataFrame({"ghi": 1.0}, pd.date_range("2020", periods=48, freq="h", tz="UTC"))


def public_things():
    for package in map(importlib.import_module, (f"heliosynth.{p}" for p in SCIENCE_PACKAGES)):
        yield from (getattr(package, name) for name in package.__all__)


def arguments_of_type(pattern):
    """Return each public function's arguments that are of a type, with or without None."""
    return [
        pytest.param(function, name, id=f"{function.__name__}-{name}")
        for function in filter(inspect.isfunction, public_things())
        if not function.__module__.endswith("wording")
        for name, parameter in inspect.signature(function).parameters.items()
        if re.fullmatch(
            pattern,
            f"{name}: " + re.sub(r"\w+\.|<class |['>]| \| None", "", str(parameter.annotation)),
        )
    ]


def call_with(function, name, value):
    parameters = inspect.signature(function).parameters.values()
    needed = [p.name for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    return function(**dict.fromkeys(needed) | {name: value})


@pytest.fixture(scope="module")
def daily():
    table = autoregressive_table(3).assign(suspect="", flag="")
    table = table.assign(sunshine_h=10 * table["kt"], filled=np.arange(len(table)) % 50 == 7)
    return table.set_axis(table.index.as_unit("us"))


@pytest.fixture(scope="module")
def model():
    return generators.model_from_means(LOCATION, MEANS, "graham")


@pytest.mark.parametrize(("function", "name"), arguments_of_type(r"\w+: Site"))
def test_every_site_goes_through_the_conversion(function, name):
    with pytest.raises(InputError, match="or a pvlib Location"):
        call_with(function, name, (-30.0, -51.2))


def test_a_location_serves_as_a_site(model):
    assert model == generators.model_from_means(PLACE, MEANS, "graham")
    assert Record(LOCATION, pd.DataFrame(), "daily").site == PLACE
    assert PLACE.distance_km(LOCATION) == 0
    assert solar.elevation_m(PLACE.for_pvlib()) == 50


@pytest.mark.parametrize(
    ("function", "name"),
    arguments_of_type(
        r"\w+: (DailyModel \| )?(Record|ValidatedRecord|DailyModel)|\w*daily: DataFrame"
    ),
)
def test_a_frame_in_place_of_a_record_is_told_the_call(function, name):
    if function is quality.measured_days:
        words = "one row a day"
    else:
        words = r"record_from_frame\(frame, site\)"
    with pytest.raises(InputError, match=words):
        call_with(function, name, PVLIB_FRAME)


def test_each_step_names_the_one_that_was_left_out():
    record = Record(PLACE, PVLIB_FRAME, "hourly")
    for call, words in [
        (lambda: readers.read_record((PVLIB_FRAME, {})), "record_from_frame"),
        (lambda: quality.validate_record(record, None, [PVLIB_FRAME]), "record_from_frame"),
        (lambda: quality.validate_record(record), "record_from_frame"),
        (lambda: quality.validate_record("station.csv"), "read_record"),
        (lambda: quality.daily_totals(record), "validate_record"),
        (lambda: generators.model_from_record(PLACE, record), "daily_totals"),
        (lambda: sizing.size_system(record), "station_climate"),
    ]:
        with pytest.raises(InputError, match=words):
            call()


STORED = {
    "read_table": lambda path: read_table(path),
    "arrow": lambda path: pd.read_parquet(path, dtype_backend="pyarrow"),
    "csv": lambda path: pd.read_csv(path.with_suffix(".csv")),
    "csv_index": lambda path: pd.read_csv(path.with_suffix(".csv"), index_col=0),
    "dates": lambda path: read_table(path).assign(date=lambda t: t["date"].dt.date),
    "periods": lambda path: read_table(path).assign(date=lambda t: t["date"].dt.to_period("D")),
    "zoned": lambda path: read_table(path).assign(
        date=lambda t: t["date"].dt.tz_localize("Asia/Tokyo")
    ),
    "shuffled": lambda path: read_table(path).sample(frac=1, random_state=0),
}
OF_DAYS = {
    "monthly_means": lambda t: quality.monthly_means(t),
    "long_term": quality.long_term_monthly_kt,
    "station_days": lambda t: quality.StationDays(LOCATION, t).measured()["kt"],
    "sunshine": lambda t: solar.daily_relative_sunshine(SITE, t),
    "model": lambda t: generators.model_from_record(SITE, t, "graham").monthly_kt,
    "climate": lambda t: generators.station_climate(SITE, daily=t).model("graham").record_years,
    "library": lambda t: generators.build_library([t], 2).edges,
    "adaptation": lambda t: filling.adapt_to_site(t, t).daily["kt"],
    "histogram": lambda t: (
        statistics.ClearnessTables(t, quality.monthly_means(t)).histogram().select_dtypes("number")
    ),
}


def stored(table, folder):
    for ending in ("csv", "parquet"):
        write_table(table, folder / f"table.{ending}")
    return folder / "table.parquet"


@pytest.mark.parametrize("form", STORED)
def test_stored_days_give_what_computed_days_give(daily, form, tmp_path):
    gappy = daily.drop(daily.index[100:105])
    table = STORED[form](stored(gappy, tmp_path))
    before = table.copy()
    for name, function in OF_DAYS.items():
        np.testing.assert_allclose(function(table), function(gappy), rtol=1e-9, err_msg=name)
    pd.testing.assert_frame_equal(table, before)


def test_measured_days_keeps_the_date_where_it_was(daily):
    expected = quality.measured_days(daily).reset_index()
    pd.testing.assert_frame_equal(quality.measured_days(daily.reset_index()), expected)


def test_failed_components_of_stored_days_stay_unused(daily):
    failed = np.arange(len(daily)) % 10 == 0
    table = daily.assign(dni_wh_m2=np.where(failed, 9e4, 3e3), dni_code=np.where(failed, 299, 9))
    assert (quality.monthly_means(table.reset_index())["dni_wh_m2"] == 3e3).all()


@pytest.mark.parametrize("form", ["read_table", "arrow", "csv"])
def test_stored_hours_give_the_balance_of_their_record(form, tmp_path):
    frame = hourly_weather("2020-03-01 04:00", 20, PLACE)[["ghi_wh_m2"]].rename_axis("time")
    frame = frame.assign(dhi_wh_m2=frame["ghi_wh_m2"] / 2)
    frame.iloc[35, 0] = frame.iloc[59, 1] = 5000
    validated = quality.validate_record(Record(PLACE, frame, "hourly"))
    system = sizing.SizingSettings(load_profile="flat")
    table = STORED[form](stored(validated.frame, tmp_path))
    flows = [
        balance.daily_flows(300, 2000).select_dtypes("number")
        for balance in (
            sizing.HourlyBalance.of_hours(LOCATION, table, system),
            sizing.HourlyBalance.of_record(validated, system),
        )
    ]
    np.testing.assert_allclose(*flows, rtol=1e-6)


def test_synthetic_days_can_be_fitted_again(model):
    days = generators.generate(model, 30)
    fitted = generators.model_from_record(PLACE, days, "graham")
    assert fitted.record_years == pytest.approx(30, abs=0.05)
    np.testing.assert_allclose(fitted.monthly_kt, days.groupby("month")["kt"].mean())


def test_stored_validated_days_serve_as_their_daily_totals(daily, tmp_path):
    frame = daily[["ghi_wh_m2"]].assign(dhi_wh_m2=daily["ghi_wh_m2"] / 2)
    frame.iloc[40, 0] = frame.iloc[70, 1] = 20_000
    validated = quality.validate_record(Record(PLACE, frame, "daily"))
    means = quality.monthly_means(STORED["csv"](stored(validated.frame, tmp_path)))
    expected = quality.monthly_means(quality.daily_totals(validated))
    pd.testing.assert_frame_equal(means, expected)


@pytest.mark.parametrize("utc_offset_h", [None, -3.5])
def test_synthetic_hours_have_the_sun_that_pvlib_gives_them(model, utc_offset_h):
    weather = generators.generate_for_pvlib(model, 1, start_year=2004, utc_offset_h=utc_offset_h)
    system = PVSystem(
        surface_tilt=0,
        module_parameters={"pdc0": 1000, "gamma_pdc": 0},
        inverter_parameters={"pdc0": 1000},
        temperature_model_parameters={"a": -3.56, "b": -0.075, "deltaT": 3},
    )

    def closure_w_m2(frame):
        """On a level plane, beam and diffuse add up to global only under the right sun."""
        chain = ModelChain(system, LOCATION, aoi_model="no_loss", spectral_model="no_loss")
        return (chain.run_model(frame).results.dc - frame["ghi"]).abs().mean()

    assert len(weather) == 8784
    assert (closure := closure_w_m2(weather)) < 1
    assert min(closure_w_m2(weather.shift(freq=f"{m}min")) for m in (-30, 30)) > 10 * closure


def test_dated_days_and_hours_are_those_of_generate(model):
    hours, days = (generators.generate_for_pvlib(model, 2, 5, hourly=h) for h in (True, False))
    plain = generators.generate(model, 2, 5, start_year=2001)
    np.testing.assert_allclose(days[["ghi_wh_m2", "kt"]], plain[["ghi_wh_m2", "kt"]])
    np.testing.assert_allclose(days[["ghi", "dni", "dhi"]], hours.resample("D").mean().iloc[:, :3])
    assert (days.index == pd.date_range("2001", "2002-12-31")).all()
    record = readers.record_from_frame(hours, LOCATION)
    assert record.frame.index[0] == pd.Timestamp("2001-01-01 04:00Z")
    np.testing.assert_allclose(record.frame["dni_wh_m2"], hours["dni"])
    assert readers.record_from_frame(days, LOCATION).frame["ghi_wh_m2"].equals(days["ghi_wh_m2"])


def test_days_for_pvlib_need_no_longitude_and_hours_do():
    model = generators.model_from_means(Site(-30.0), MEANS, "graham")
    days = generators.generate_for_pvlib(model, 1, hourly=False)
    np.testing.assert_allclose(days["kt"], generators.generate(model, 1, start_year=2001)["kt"])
    with pytest.raises(InputError, match="longitude"):
        generators.generate_for_pvlib(model, 1)
    with pytest.raises(InputError, match="2001 to 2300"):
        generators.generate_for_pvlib(model, 300)


@pytest.mark.parametrize(
    "function",
    [
        lambda kt, day: solar.declination(day),
        lambda kt, day: solar.eccentricity_factor(day),
        lambda kt, day: solar.day_length_h(-30, day),
        lambda kt, day: solar.daily_h0_wh_m2(-30, day_of_year=day),
        lambda kt, day: solar.daily_clear_sky_wh_m2(LOCATION, day),
        lambda kt, day: solar.clear_sky_kt(kt),
        lambda kt, day: solar.tilted_wh_m2(-30, kt, day),
        lambda kt, day: solar.monthly_kt_from_sunshine(-30, 10 * kt),
        lambda kt, day: generators.monthly_kt_from_ghi(LOCATION, 7 * kt),
        lambda kt, day: filling.correct_satellite_days(kt),
    ],
)
def test_a_series_in_gives_a_series_out(function):
    index = pd.date_range("2001", periods=12, freq="MS")
    kt, day = pd.Series(MEANS, index), pd.Series(index.day_of_year, index)
    plain = function(kt.to_numpy(), day.to_numpy())
    assert type(plain) is np.ndarray
    pd.testing.assert_series_equal(function(kt, day), pd.Series(plain, index))


def test_beam_and_diffuse_are_both_series():
    ghi = hourly_weather("2020-03-01 04:00", 2, PLACE)["ghi_wh_m2"]
    sun = solar.sun_over_intervals(LOCATION, ghi.index, pd.Timedelta(hours=1))
    dni, dhi = solar.beam_and_diffuse(ghi, sun)
    pd.testing.assert_series_equal(dni * sun["cos_zenith"] + dhi, ghi, check_names=False)


def test_packages_are_attributes_and_load_nothing_heavy():
    code = (
        "import sys, heliosynth; assert 'heliosynth.sizing' not in sys.modules;"
        "heliosynth.sizing, heliosynth.output, heliosynth.statistics;"
        "assert not {'numpy', 'pandas', 'pydantic'} & set(sys.modules);"
        "assert 'statistics' not in heliosynth.__all__; heliosynth.sizing.size_system"
    )
    subprocess.run([sys.executable, "-c", code], check=True)


def test_models_and_results_print_in_a_few_lines(daily):
    markov = generators.model_from_record(SITE, daily, "markov")
    record = Record(PLACE, daily[["ghi_wh_m2"]], "daily")
    things = [markov, generators.build_library([daily], 2), record, quality.validate_record(record)]
    for thing in things:
        assert max(len(repr(thing)), len(str(thing))) < 400
    assert "method='markov', site=Site(-30, -51.2)" in repr(markov)
    assert "frame=<DataFrame 1095 x 1>" in repr(record)


def test_every_result_that_holds_a_table_has_a_short_repr():
    for kind in filter(dataclasses.is_dataclass, public_things()):
        shown = [field for field in dataclasses.fields(kind) if field.repr]
        if any(re.search("DataFrame|ndarray", str(field.type)) for field in shown):
            assert kind.__repr__.__module__ == "heliosynth._short_repr", kind


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: sizing.SizingSettings(load_wh=-5),
            "`load_wh` cannot be -5. A load cannot be negative",
        ),
        (lambda: sizing.SizingSettings(lod_wh=5), "no setting `lod_wh`. Did you mean 'load_wh'?"),
        (lambda: sizing.SizingSettings(tilt_deg="x"), "It should be 'best' or a valid number."),
        (lambda: readers.ReadOptions(unit="lux"), "'lux' is not a known unit."),
        (lambda: readers.ReadOptions.model_validate({"latitude": 91}), "`latitude` cannot be 91."),
        (lambda: generators.ModelSettings(markov={"order": 0}), "`markov.order` cannot be 0."),
    ],
)
def test_a_bad_setting_is_an_input_error_and_still_pydantics(make, message):
    with pytest.raises(InputError) as caught:
        make()
    for error in (caught.value, pickle.loads(pickle.dumps(caught.value))):
        assert isinstance(error, pydantic.ValidationError)
        assert message in str(error)
        assert not re.search("pydantic|type=|\n", str(error))
        assert error.settings == error.errors()[0]["loc"][:1]


def test_sunset_hour_angle_refuses_degrees():
    assert solar.sunset_hour_angle(-np.pi / 2, np.array(-0.4)) == np.pi
    for latitude in (-30.0, np.array([0.5, 2.0])):
        with pytest.raises(InputError, match="takes radians"):
            solar.sunset_hour_angle(latitude, np.array(0.4))
