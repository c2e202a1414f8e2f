"""Many small files and one large file are read faster, with the results of the plain way."""

import zipfile

import pandas as pd
import pytest
from station_files import SITE, hourly_weather, write_inmet_zip

from heliosynth import InputError
from heliosynth.quality import _hours, validate_record
from heliosynth.readers import _batches, _large_files, _read

DAYS = 30
WEATHER = hourly_weather("2020-03-01", DAYS, SITE)
HEADER = "time (UTC),ghi_wh_m2,pressure\n"
ROWS = [f"{time:%F %R},{ghi:.1f},1001\n" for time, ghi in WEATHER["ghi_wh_m2"].items()]


def outcome(read, paths):
    try:
        record = read(paths)
    except InputError as error:
        return str(error)
    return record.frame.to_csv(), record.reading.to_csv(), record.sources, read.told


def count_calls(monkeypatch, module, name):
    calls, function = [], getattr(module, name)
    monkeypatch.setattr(module, name, lambda *args: calls.append(args) or function(*args))
    return calls


CHANGES = {
    "none": lambda text: text,
    "garbled radiation": lambda text: text.replace(",0.0,", ",0.0x,", 1),
    "garbled pressure": lambda text: text.replace(",1001", ",10x1", 1),
    "pressure in Pa": lambda text: text.replace(",1001", ",100200"),
    "another header": lambda text: text.replace("ghi_wh_m2", "ghi_kj_m2"),
    "a footer": lambda text: text + "Total,5000,\n",
    "truncated": lambda text: text[:-9],
    "no last line end": lambda text: text[:-1],
    "no rows": lambda text: HEADER,
    "overlap": lambda text: text + ROWS[12].replace(",1001", "1,1001"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_daily_files_give_the_same_together_as_alone(read, tmp_path, monkeypatch, change):
    for day in range(DAYS):
        text = HEADER + "".join(ROWS[24 * day : 24 * day + 24])
        (tmp_path / f"{day:02}.csv").write_text(CHANGES[change](text) if day == 11 else text)
    monkeypatch.setattr(_batches, "FEWEST_FILES", 8)
    alone = count_calls(monkeypatch, _read, "read_part")
    together = outcome(read, tmp_path)
    assert len(alone) <= (0 if change == "none" else DAYS / 2)
    monkeypatch.setattr(_batches, "FEWEST_FILES", DAYS + 1)
    assert together == outcome(read, tmp_path)
    if change == "garbled radiation":
        assert "11.csv, line " in together


@pytest.mark.parametrize("odd", ["", "\n", "2020-03-17 00:30,1x,1001\n", HEADER])
@pytest.mark.parametrize("place", [3, 400])
def test_a_large_file_gives_the_same_in_pieces_as_whole(read, monkeypatch, odd, place):
    path = read.save("Our roof\n" + HEADER + "".join([*ROWS[:place], odd, *ROWS[place:]]))
    expected = outcome(read, path)
    monkeypatch.setattr(_large_files, "_PIECE_BYTES", 3000)
    whole = count_calls(monkeypatch, _read, "read_part")
    assert outcome(read, path) == expected
    assert odd or not whole


def test_minutes_are_validated_the_same_in_pieces_as_whole(read, monkeypatch):
    ghi = hourly_weather("2020-03-01", 4, SITE, minutes=10)["ghi_wh_m2"].iloc[50:-40]
    rows = (f"{time:%F %R}Z,{g:.1f},{g / 3:.1f},{g:.1f}\n" for time, g in ghi.items())
    record = read("time,ghi_wh_m2,dhi_wh_m2,dni_wh_m2\n" + "".join(rows))
    whole = validate_record(record)
    monkeypatch.setattr(_hours, "_ROWS_AT_A_TIME", 64)
    pieces = validate_record(record)
    for table in ("frame", "flags", "tests", "events"):
        pd.testing.assert_frame_equal(getattr(pieces, table), getattr(whole, table), rtol=1e-12)


def test_the_directory_of_a_zip_is_parsed_once(read, tmp_path, monkeypatch):
    path = write_inmet_zip(tmp_path, 2020, days=2)
    opened = count_calls(monkeypatch, zipfile, "ZipFile")
    read(path, None)
    assert len(opened) == 1
