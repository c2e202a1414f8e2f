"""Points, commas and spaces in the numbers that people type."""

import pytest

from heliosynth import HeliosynthWarning, InputError
from heliosynth._typed_numbers import plain_number
from heliosynth._workflow.config import StudyConfig
from heliosynth._workflow.sheet import read_sheet
from heliosynth._workflow.typed import parse_settings, tidy_settings
from heliosynth.cli._numbers import parse_numbers

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        ("1 800", "load_wh", 1800),
        ("1\u202f800,5", "load_wh", 1800.5),
        ("1'800", "--array-wp", 1800),
        ("1.800,5", "load_wh", 1800.5),
        ("1,800.5", "load_wh", 1800.5),
        ("1.200.000", "--battery-wh", 1_200_000),
        ("0.125", "elevation_m", 0.125),
        ("1.200", "--price-per-wp", 1.2),
        ("−23,456", "latitude", -23.456),
        ("23.456", "--lat", 23.456),
    ],
)
def test_a_number_with_one_plausible_reading_needs_no_warning(text, name, expected):
    assert float(plain_number(text, name, "here")) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [("1 800", [1800]), ("1 800; 2 000", [1800, 2000]), (",".join(["900"] * 12), [900] * 12)],
)
def test_loads_after_a_flag(text, expected):
    assert parse_numbers(text, "--load-wh") == expected


@pytest.mark.parametrize("text", ["1.000", "1,000 " * 12])
def test_a_load_that_may_be_thousands_gets_a_warning(text):
    with pytest.warns(HeliosynthWarning, match="--load-wh: 1.000 is read as 1. If you mean 1000"):
        assert parse_numbers(text, "--load-wh")[0] == 1


def sheet(tmp_path, latitude, elevation):
    path = tmp_path / "stations.csv"
    head = "station;files;latitude;elevation_m;sizing.load_wh\n"
    path.write_text(f"{head}a;a.csv;{latitude};{elevation};1 800\n")
    return read_sheet(path)[0]


def test_a_point_in_a_sheet_is_judged_by_the_other_cells(tmp_path):
    with pytest.raises(InputError, match=r"line 2.*elevation_m.*decimal commas.*1\.2 or 1200"):
        sheet(tmp_path, "-15,8", "1.200")
    with pytest.warns(HeliosynthWarning, match="If you mean 1200"):
        assert sheet(tmp_path, "-15.8", "1.200").elevation_m == 1.2
    row = sheet(tmp_path, "-15,8", "1 200")
    assert (row.elevation_m, row.overrides) == (1200, {"sizing.load_wh": "1800"})


def config(**sizing):
    values = tidy_settings(StudyConfig, {"sizing": sizing}, "config")
    return parse_settings(StudyConfig, values, "config").sizing


def test_numbers_in_a_config():
    assert config(load_wh="1 800", years="2 000").years == 2000
    with pytest.warns(HeliosynthWarning, match="If you mean 100000"):
        assert config(years="100.000").years == 100
    with pytest.raises(InputError, match=r"is '1 80', but it should be a valid number\.$"):
        config(load_wh="1 80")
