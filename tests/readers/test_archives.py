import gzip
import hashlib
import subprocess
import sys
import zipfile
from dataclasses import replace
from itertools import permutations

import numpy as np
import pandas as pd
import pytest
from station_files import (
    SITE,
    daily_weather,
    hourly_weather,
    inmet_file_name,
    inmet_text,
    write_inmet_zip,
)

from heliosynth._errors import InputError, NotEnoughData
from heliosynth._site import Site
from heliosynth.readers import _sources, archive_sites
from heliosynth.readers._online.inmet_archive import stations_in
from heliosynth.readers._tables.decoding import MAX_FILE_BYTES

SITES = {"A900": SITE, "A901": Site(-3.25, -60.0, 50.0, "SÃO JOÃO")}
DAYS = daily_weather(days=30)


@pytest.fixture(scope="module")
def archives(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inmet")
    for year in (2018, 2019, 2020):
        write_inmet_zip(folder, year, SITES, days=3)
    return folder


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def test_one_station_is_read_across_dialects_onto_a_regular_grid(read, archives):
    record = read(archives, None, inmet_code="a901")
    assert record.site == SITES["A901"]
    assert len(record.frame) == (365 + 365 + 3) * 24
    for year in (2018, 2019, 2020):
        written = hourly_weather(f"{year}-01-01", 3, SITES["A901"], year)
        frame = record.frame.loc[written.index, written.columns]
        pd.testing.assert_frame_equal(frame.fillna(0), written, check_freq=False)
    assert read.told == ""


def test_sources_are_the_checksums_of_the_members_read(read, archives):
    sources = read(archives, None, [2020], inmet_code="A900").sources
    with zipfile.ZipFile(archives / "2020.zip") as archive:
        name = archive.namelist()[0]
        assert sources == {f"2020.zip/{name}": hashlib.sha256(archive.read(name)).hexdigest()}


def test_station_must_be_chosen_and_present(read, archives):
    with pytest.raises(InputError, match=r"A900, A901.*--station A900"):
        read(archives, None)
    with pytest.raises(InputError, match=r"A999 is not in.*A900, A901"):
        read(archives, None, inmet_code="A999")
    with pytest.raises(NotEnoughData, match="years 2001 to 2002"):
        read(archives, None, [2001, 2002], inmet_code="A900")


def test_archive_lists_its_stations_without_heavy_imports(archives):
    assert archive_sites(archives / "2018.zip") == SITES
    assert stations_in([archives]) == ["A900", "A901"]
    code = (
        "import sys;"
        "from heliosynth.readers import ReadOptions, archive_sites, read_cells, read_text;"
        "print({'pandas', 'pvlib', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_file_without_header_lines_takes_the_position_of_its_siblings(read, tmp_path):
    bare, whole = (hourly_weather(start, 2) for start in ("2010-01-20", "2011-01-01"))
    text = inmet_text(bare).split("\n", 8)[8].replace(";\n", ";,,\n")
    path = tmp_path / inmet_file_name(bare)
    path.write_text(text.replace("2010-01-20", "20/01/2010").replace("2010-01-21", "21/01/2010"))
    with pytest.raises(InputError, match="--lat"):
        read(path, None)
    (tmp_path / inmet_file_name(whole)).write_text(inmet_text(whole))
    record = read(tmp_path, None, [2010])
    assert record.site == SITE
    assert record.frame.index.equals(bare.index)


def test_yearly_file_cut_between_lines_is_pointed_out(read):
    weather = hourly_weather(days=3)
    read(read.save(inmet_text(weather[:30]), inmet_file_name(weather)), None)
    assert "may be truncated" in read.told


def test_the_file_that_ends_last_wins_in_any_order_and_gaps_are_filled_from_others(read):
    reissue = DAYS[10:] + 1
    reissue.iloc[2] = np.nan
    files = [read.save(part.to_csv(), f"{n}.csv") for n, part in enumerate([reissue, DAYS[:20]])]
    expected = reissue.combine_first(DAYS)
    for order in permutations([*files, files[0]]):
        pd.testing.assert_frame_equal(read(order).frame, expected)
        assert "disagree at 9 times" in read.told


def test_within_a_file_the_later_row_wins(read):
    assert read(pd.concat([DAYS, DAYS]).to_csv()).frame.equals(DAYS)
    assert read.told == ""
    assert read(pd.concat([DAYS, DAYS[:1] + 7]).to_csv()).frame.iat[0, 0] == DAYS.iat[0, 0] + 7
    assert "later row" in read.told


def test_files_of_different_stations_or_kinds_are_not_merged(read):
    def both(first, second):
        return [read.save(first, "a.csv"), read.save(second, "b.csv")]

    with pytest.raises(InputError, match=r"different weather"):
        read(both(daily_weather(seed=1).to_csv(), daily_weather(seed=2).to_csv()))
    with pytest.raises(InputError, match=r"km apart"):
        read(both(*(f"Latitude: {lat}\n{DAYS.to_csv()}" for lat in (-27, -29))), None)
    with pytest.raises(InputError, match=r"hourly values.*daily ones"):
        read(both(DAYS.to_csv(), hourly_weather(days=2).to_csv()))


def test_position_is_that_of_the_latest_file(read):
    moved = replace(SITE, latitude=-27.51)
    later = read.save(inmet_text(hourly_weather("2021-01-01", 1), site=moved), "a.csv")
    earlier = read.save(inmet_text(hourly_weather("2020-12-31", 1)), "b.csv")
    assert read([later, earlier], None).site == moved


def test_zip_members_stay_inside_and_other_files_are_passed_over(read, tmp_path):
    inner = write_zip(tmp_path / "inner.zip", {"../../escaped.csv": DAYS.to_csv()}).read_bytes()
    members = {"a/inner.zip": inner, "README.txt": "About us", "__MACOSX/._x.csv": b"\0\5\0\0"}
    members["notes.docx"] = write_zip(tmp_path / "n", {"word/document.xml": ""}).read_bytes()
    folder = tmp_path / "deep" / "down"
    folder.mkdir(parents=True)
    path = write_zip(folder / "all.zip", members)
    assert read(path).frame.equals(DAYS)
    assert "README.txt" in read.told
    assert "MACOSX" not in read.told
    assert not list(tmp_path.rglob("escaped.csv"))


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[: len(data) // 2],
        lambda data: data[:300] + bytes(40) + data[340:],
        lambda data: b"<html>Not found</html>",
        lambda data: b"",
    ],
)
def test_damaged_zip_is_named(read, archives, damage):
    path = read.save(damage((archives / "2020.zip").read_bytes()), "2020.zip")
    with pytest.raises(InputError, match=r"2020\.zip.*damaged"):
        read(path, inmet_code="A900")


def yearly_zip(folder, year, spoil=lambda text: text, site=SITE):
    weather = hourly_weather(f"{year}-01-01", 3)
    text = spoil(inmet_text(weather, site=site))
    return write_zip(folder / f"{year}.zip", {inmet_file_name(weather): text})


@pytest.mark.parametrize("fault", ["no data", "empty", "packed wrongly"])
def test_one_bad_year_is_named_and_spares_the_others(read, tmp_path, fault):
    spoil = {"no data": lambda _: "import os\n", "empty": lambda _: ""}.get(fault, str)
    bad, good = yearly_zip(tmp_path, 2020, spoil), yearly_zip(tmp_path, 2021)
    if fault == "packed wrongly":
        data = bad.read_bytes()
        bad.write_bytes(data[:300] + bytes(40) + data[340:])
    record = read([bad, good], None)
    assert "left out" in read.told
    assert "2020.zip/INMET_S_SC_A900" in read.told
    alone = read(good, None)
    assert (record.frame.equals(alone.frame), record.sources) == (True, alone.sources)
    assert archive_sites(bad) == {}
    with pytest.raises(NotEnoughData, match=r"2020\.zip/INMET"):
        read(bad, None)


def test_a_bad_yearly_file_that_is_named_is_refused(read, tmp_path):
    bad = read.save("import os\n", inmet_file_name(hourly_weather("2020-01-01", 3)))
    with pytest.raises(InputError, match="no station record"):
        read([bad, yearly_zip(tmp_path, 2021)], None)


def test_a_move_is_pointed_out_though_the_latest_position_is_given(read, tmp_path):
    before = yearly_zip(tmp_path, 2020, site=replace(SITE, latitude=SITE.latitude + 0.5))
    read([before, yearly_zip(tmp_path, 2021)], SITE)
    assert "56 km apart" in read.told


def test_missing_path_and_empty_folder(read, tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*nothing\.csv: No such file"):
        read(tmp_path / "nothing.csv")
    with pytest.raises(InputError, match="no station record"):
        read(tmp_path)


def test_file_over_the_limit_is_refused_unread(read, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(MAX_FILE_BYTES + 1)
    with pytest.raises(InputError, match=r"huge\.csv.*limit of 1,024 MiB"):
        read(tmp_path)


def test_unpacked_size_is_limited(read, tmp_path, monkeypatch):
    check_size = _sources.check_size
    monkeypatch.setattr(_sources, "check_size", lambda name, size: check_size(name, size, 2**20))
    text = b"0" * 2**21
    for path in (write_zip(tmp_path / "a.zip", {"a.csv": text}), read.save(gzip.compress(text))):
        with pytest.raises(InputError, match="limit of 1 MiB"):
            read(path)


def test_mistyped_year_does_not_build_an_enormous_grid(read):
    text = hourly_weather(days=1, minutes=1)["ghi_wh_m2"].to_csv()
    with pytest.raises(InputError, match=r"2120-01-01.*limit of 20,000,000 intervals"):
        read(text + "2120-01-01 00:00:00+00:00,0\n")
