import numpy as np
import pandas as pd
import pytest

from heliosynth import HeliosynthWarning, InputError
from heliosynth.readers import read_load_profile

WATTS = np.array(
    [12.5, 10, 11, 9.5, 8, 30, 95.5, 60, *range(40, 30, -1), 250, 310.5, 300, 180, 90, 45]
)


@pytest.fixture
def read(tmp_path):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "load.csv").write_text(text, encoding)
        return read_load_profile(tmp_path / "load.csv", *options)

    return run


def rows(layout, values=WATTS, comma=False):
    cells = [f"{value:g}".replace(".", "," if comma else ".") for value in values]
    return "".join(layout.format(h=h, end=h + 1, v=v) + "\n" for h, v in enumerate(cells))


def dated(start, values, step="h", title="time,load (W)", suffix=""):
    times = pd.date_range(start, periods=len(values), freq=step).strftime("%Y-%m-%d %H:%M")
    return title + "\n" + "".join(f"{t}{suffix},{v}\n" for t, v in zip(times, values, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        rows("{v}"),
        rows("{v}", comma=True),
        "carga\n" + rows("{v}", comma=True),
        rows("{h},{v}"),
        rows("{end};{v}", comma=True),
        rows("{h:02}:00\t{v}"),
        rows("{h}-{end} {v}"),
        "from-to,load\n" + rows("{h:02}:00-{end:02}:00,{v}"),
        "My hut\n\nhour;2024\n" + rows("{h};{v}") + "Total;1756\nMeasured in May\n",
        "hour,load\n" + "".join(reversed(rows("{h},{v}").splitlines(keepends=True))),
        "hour ending,load\n" + rows("{h},{v}", np.roll(WATTS, 1)),
        ",".join(map(str, WATTS)),
        "hour," + ",".join(map(str, range(24))) + "\nload," + ",".join(map(str, WATTS)),
    ],
)
def test_a_day_in_many_layouts(read, text):
    profile = read(text)
    assert (profile.weights, profile.daily_wh) == (tuple(WATTS), None)


@pytest.mark.parametrize(
    ("title", "factor"),
    [("hour,W", 1), ("hour,load_kw", 1000), ("hour,Énergie [kWh]", 1000), ("hour,load\nh,Wh", 1)],
)
def test_the_title_gives_the_unit(read, title, factor):
    profile = read(f"{title}\n" + rows("{h},{v}", WATTS / factor), encoding="utf-16")
    assert profile.weights == pytest.approx(WATTS)
    assert profile.daily_wh == pytest.approx(WATTS.sum())


@pytest.mark.parametrize(("unit", "factor"), [("W", 1), ("Wh", 4)])
def test_power_is_averaged_and_energy_summed(read, unit, factor):
    profile = read(dated("2024-03-13", np.repeat(WATTS, 4), "15min", f"time,load {unit}"))
    assert profile.weights == pytest.approx(factor * WATTS)


@pytest.mark.parametrize("days", [365, 366])
def test_a_year_keeps_its_days_but_the_leap_day(read, days):
    year = np.outer(np.arange(days) % 7, WATTS)
    expected = year if days == 365 else np.delete(year, 59, axis=0)
    profile = read("W\n" + rows("{v}", year.ravel()))
    assert profile.weights == pytest.approx(expected.ravel())
    assert profile.daily_wh == pytest.approx(expected.sum() / expected.any(axis=1).sum())


def test_a_metered_year_is_laid_on_the_calendar_and_its_gaps_get_the_mean_day(read):
    dates = pd.date_range("2022-07-01", periods=365)
    year = np.outer(dates.month, WATTS)
    year[[3, 200], 5] = np.nan
    profile = read(dated("2022-07-01", year.ravel()))
    months = pd.date_range("2001-01-01", periods=365).month
    assert profile.weights == pytest.approx(np.outer(months, WATTS).ravel())
    assert "2 of them their month's mean day" in profile.reading


def test_a_few_days_give_their_mean_day_with_a_warning(read):
    with pytest.warns(HeliosynthWarning, match="mean day stands for all days"):
        profile = read(dated("2024-03-13", np.r_[WATTS, 3 * WATTS, WATTS[:9]]))
    assert profile.weights == pytest.approx(2 * WATTS)


def test_stamps_from_one_to_midnight_mark_the_ends(read):
    profile = read(dated("2024-03-13 01:00", WATTS))
    assert profile.weights == tuple(WATTS)
    assert "mark the ends" in profile.reading


@pytest.mark.parametrize("zone", [{"suffix": "Z"}, {"title": "time (UTC),W"}])
def test_stamps_in_utc_move_to_standard_time(read, zone):
    text = dated("2024-03-13 03:00", WATTS, **zone)
    assert read(text, None, -3).weights == tuple(WATTS)
    with pytest.raises(InputError, match="--lon"):
        read(text)


def test_a_zone_of_half_hours_shares_each_hour(read):
    text = dated("2024-03-12 18:00", np.r_[WATTS, WATTS[0]], suffix="+00:00")
    assert read(text, None, 5.5).weights == pytest.approx((WATTS + np.roll(WATTS, -1)) / 2)


def test_one_of_several_columns_must_be_chosen(read):
    text = "hour,school,home (W)\n" + rows("{h},1,{v}")
    with pytest.raises(InputError, match=r"school; home \(W\).*--load-column"):
        read(text)
    assert read(text, "Home").weights == read(text, "3").weights == tuple(WATTS)
    with pytest.raises(InputError, match="Did you mean 'school'"):
        read(text, "scool")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "no rows of numbers"),
        (rows("{v}", WATTS[1:]), "has 23 rows"),
        (rows("{v}", 0 * WATTS), "zero throughout"),
        ("hour\n" + rows("{h}"), "no column of load"),
        (rows("{h},{v}").replace("95.5", "-999"), "line 7: a load cannot be negative"),
        (rows("{h},{v}").replace("95.5", "n/a"), "line 7: the load is missing"),
        (rows("{h},{v}").replace("95.5", "9x5"), "line 7: '9x5'"),
        (rows("{h}:00,{v}").replace("6:00,95", "5:00,95"), "line 7.*comes twice"),
        (dated("2024-03-13", np.tile(WATTS, 3).cumsum()), "running total"),
        (dated("2024-03-13", WATTS, "D"), "1440 minutes apart"),
        (dated("2024-03-13 12:00", WATTS[1:]), "no day with a load in all its 24 hours"),
        (dated("2024-03-13", WATTS) + dated("2024-03-13", WATTS, title=""), "comes twice"),
        ("hour,W\n" + "".join(f"{(h + 6) % 24},{h % 5}\n" for h in range(8760)), "from 00-01"),
    ],
    ids=lambda value: value[:24],
)
def test_what_could_be_misread_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)


def test_real_profiles(real_data):
    path = real_data / "peers/load_profiles.csv"
    for name, column in pd.read_csv(path, index_col=0).items():
        assert read_load_profile(path, name).weights == pytest.approx(column.tolist())
