import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth.readers import read_cells, read_text
from heliosynth.readers._columns.position import site_in

SHEET = [["station", "name", "monthly_kt"], [], ["a1", "São João, Sul", "0,5 0,4"], ["b", "", "1"]]


@given(
    text=st.text("aZ09 ;,:çãÉ²°\n", max_size=40).map(lambda text: f"name: {text}\n"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_text_is_the_same_in_any_usual_encoding(read, text, encoding, line_end):
    assert read_text(read.save(text.replace("\n", line_end).encode(encoding))) == text


def test_latin_1_letter_at_the_very_end_is_kept(read):
    assert read_text(read.save("name: José".encode("latin-1"))) == "name: José"


def test_stray_byte_does_not_spoil_the_other_letters(read):
    assert read_text(read.save("São João ".encode() + b"\xe9")).startswith("São João ")


@pytest.mark.parametrize("separator", [",", ";", "\t", "|"])
def test_cells_keep_their_lines(read, separator):
    lines = (separator.join(f'"{c}"' if separator in c else c for c in row) for row in SHEET)
    assert read_cells(read.save("\n".join(lines))) == SHEET


def test_lists_in_a_cell_do_not_pass_for_the_separator(read):
    path = read.save("station,latitude,monthly_kt\na,1.5,0.5;0.4;0.3\nb,2.5,0.5;0.4;0.3\n")
    assert read_cells(path)[1] == ["a", "1.5", "0.5;0.4;0.3"]


def test_inmet_latitude_near_the_equator_has_no_leading_zero():
    assert site_in(["LATITUDE:;,035", "LONGITUDE:;-51,08"]).latitude == 0.035


def test_workbook_cells_are_text(tmp_path):
    pd.DataFrame({"station": ["a"], "years": [2020]}).to_excel(tmp_path / "s.xlsx", index=False)
    assert read_cells(tmp_path / "s.xlsx") == [["station", "years"], ["a", "2020"]]


@pytest.mark.parametrize(
    "lines",
    [
        ["LATITUDE:;-26,5", "LONGITUDE:;-52,25"],
        ["Lat.\t26° 30' S", "Lon.\t52º15'00\" O"],
        ["Latitude (graus) : -26.5", "Longitude (graus) : -52.25"],
        ["LATITUDE: -26.500 * LONGITUDE: -52.250 * ELEVATION: 5 m"],
        ['"lat","26.5 S"', '"long","52.25°W"'],
        ["Longitude: 52 15 W, latitude: 26 30 S"],
    ],
)
def test_position_spellings(lines):
    site = site_in(lines)
    assert (site.latitude, site.longitude) == (-26.5, -52.25)
