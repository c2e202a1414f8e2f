import csv
import json
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import InputError, __version__
from heliosynth.output import Provenance, read_table, write_table
from heliosynth.output._atomic import refuse_overwriting


def test_a_table_carries_units_versions_seed_and_checksums(tmp_path):
    table = pd.DataFrame({"ghi_wh_m2": [1.0], "kt": [0.5], "load": [3], "method": ["a"]})
    write_table(table, tmp_path / "t.parquet", Provenance(7, {"a.csv": "ab12"}), {"load": "Wh/d"})
    assert read_table(tmp_path / "t.parquet").attrs == {
        "format_version": 1,
        "package_version": __version__,
        "seed": 7,
        "inputs": {"a.csv": "ab12"},
        "units": {"ghi_wh_m2": "Wh/m2", "kt": "1", "load": "Wh/d"},
    }


@given(values=st.lists(st.floats(allow_infinity=False), min_size=1, max_size=40))
def test_pieces_come_back_whole_in_both_formats(tmp_path_factory, values):
    folder = tmp_path_factory.mktemp("pieces")
    piece = {"day": np.arange(2 * len(values))[::2], "kt": np.array(values)}
    for name in ("t.parquet", "t.csv"):
        write_table(iter([piece, piece]), folder / name)
    # Python parses the numbers, as pandas 3.0 may miss the last digit.
    text = pd.read_csv(folder / "t.csv", dtype={"kt": object}).astype({"kt": float})
    for table in (pd.read_parquet(folder / "t.parquet"), text):
        np.testing.assert_array_equal(table["kt"], values * 2)
        np.testing.assert_array_equal(table["day"], np.tile(piece["day"], 2))


def test_csv_has_iso_times_and_text_that_no_spreadsheet_runs(tmp_path):
    times = pd.date_range("2020-01-01", periods=2, freq="h", tz="UTC", name="time")
    table = pd.DataFrame(
        {"date": pd.date_range("2020-02-28", periods=2), "name": ["=1+1", 'a,"b"'], "x": [-1, 2]},
        index=times,
    )
    write_table(table, tmp_path / "t.csv")
    assert list(csv.reader((tmp_path / "t.csv").read_text().splitlines())) == [
        ["time", "date", "name", "x"],
        ["2020-01-01 00:00:00Z", "2020-02-28", "'=1+1", "-1"],
        ["2020-01-01 01:00:00Z", "2020-02-29", 'a,"b"', "2"],
    ]


@pytest.mark.parametrize("name", ["t.csv", "t.parquet"])
def test_an_interrupted_write_keeps_the_old_file_and_leaves_nothing_else(tmp_path, name):
    def pieces():
        yield {"kt": np.zeros(3)}
        raise KeyboardInterrupt

    (tmp_path / name).write_text("old")
    with pytest.raises(KeyboardInterrupt):
        write_table(pieces(), tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_a_ratio_does_not_get_the_unit_of_its_denominator(tmp_path):
    write_table({"array_wp_per_wh": [0.5], "battery_wh": [3.0]}, tmp_path / "t.parquet")
    units = read_table(tmp_path / "t.parquet").attrs["units"]
    assert units == {"array_wp_per_wh": "Wp/Wh", "battery_wh": "Wh"}


def test_an_unknown_ending_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.parquet or \.csv"):
        write_table({"kt": [0.5]}, tmp_path / "t.xlsx")


def test_a_newer_format_is_refused(tmp_path):
    metadata = {"heliosynth": json.dumps({"format_version": 2})}
    pq.write_table(pa.table({"kt": [0.5]}, metadata=metadata), tmp_path / "t.parquet")
    with pytest.raises(InputError, match="Upgrade"):
        read_table(tmp_path / "t.parquet")


def test_an_input_is_not_overwritten_through_a_link(tmp_path):
    (tmp_path / "link.csv").symlink_to(tmp_path / "in.csv")
    with pytest.raises(InputError, match="already an input"):
        refuse_overwriting([tmp_path / "in.csv"], None, tmp_path / "link.csv")


def test_a_file_of_an_input_folder_is_not_overwritten(tmp_path):
    refuse_overwriting([tmp_path], tmp_path / "2020.csv")
    (tmp_path / "2020.csv").touch()
    with pytest.raises(InputError, match="folder that is read as input"):
        refuse_overwriting([tmp_path], tmp_path / "2020.csv")


def test_plain_arrays_are_written_without_pandas(tmp_path):
    program = (
        "import sys, numpy; from heliosynth.output import write_table;"
        "write_table({'kt': numpy.ones(3)}, 't.parquet'); print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path) == b"False\n"
