import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import InputError
from heliosynth._workflow.sheet import StationRow, read_sheet

MEANS = " ".join(["0.5"] * 11 + ["0.45"])
CELLS = [
    ["station", "name", "latitude", "monthly_kt", "years"],
    ["poa", "São João", "-30.053", MEANS, ""],
    ["A801", "", "", "", "2000 2007-2009"],
]


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "sheet.csv").write_text(text, encoding="utf-8")
        return read_sheet(tmp_path / "sheet.csv")

    return read


@given(
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "latin-1"]),
    separator=st.sampled_from("\t,;"),
    decimal=st.sampled_from(".,"),
    newline=st.sampled_from(["\n", "\r\n"]),
    spelling=st.sampled_from([str, str.upper, lambda word: f" {word.replace('_', ' ').title()} "]),
    above=st.sampled_from([[], [["My stations"], []]]),
)
def test_a_sheet_as_people_save_it(
    tmp_path_factory, encoding, separator, decimal, newline, spelling, above
):
    rows = [[cell.replace(".", decimal) for cell in row] for row in CELLS[1:]]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator=newline)
    writer.writerows([*above, map(spelling, CELLS[0]), rows[0], [""] * 5, rows[1]])
    path = tmp_path_factory.mktemp("sheet") / "stations.csv"
    path.write_bytes(text.getvalue().encode(encoding))
    means, inmet = read_sheet(path)
    assert (means.name, means.latitude) == ("São João", -30.053)
    assert means.monthly_kt == [0.5] * 11 + [0.45]
    assert (inmet.name, inmet.inmet_code) == ("A801", "A801")
    assert inmet.years == [2000, 2007, 2008, 2009]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("station,lattitude\na,1", "line 1: 'lattitude' is not a column. Did you mean 'latitude'"),
        ("station,files\na,x\n\nA,y", "line 4: the station 'A' is there twice"),
        ("station,files\na,x,y", "line 2: 'y' stands in a column without a heading"),
        ("station,files\na,", "line 2: give exactly one of"),
        ("station,files\n,x", "line 2: 'station' needs a value"),
        ("station,years\nA801,", "line 2: an INMET station needs 'years'"),
        ("station,years\nA801,2020-2010", "line 2: 'years'.*rising ranges"),
        (f"station,monthly_kt\na,{MEANS}", "line 2: monthly means need a 'latitude'"),
        ("station,latitude,monthly_kt\na,1,0.5 0.4", "line 2: .*twelve numbers.*not 2"),
        ("station,files,latitude\na,x,95", "line 2: 'latitude' is '95'"),
        ("station,files,neighbours\nhill,x,val\nvale,y,", "line 2: .*Did you mean 'vale'"),
        ("station,files", "lists no station"),
        ("a,b\n1,2", "no line of headings"),
    ],
)
def test_a_fault_is_named_with_its_line(read, text, message):
    with pytest.raises(InputError, match=f"sheet.csv.*{message}"):
        read(text)


@given(label=st.text(min_size=1) | st.sampled_from(["../x", "=1+1", "São João <A&B>", "-n", "."]))
def test_any_label_gives_a_plain_folder_name(label):
    folder = StationRow(station=label, files=["x"]).folder
    assert folder[0].isalnum()
    assert folder.isascii()
    assert folder.replace("-", "").replace("_", "").isalnum()


def test_labels_that_differ_only_in_accents_get_different_folders(read):
    first, second = read("station,files\nSão João,x\nSao Joao,y")
    assert first.folder != second.folder
