"""Made-up files in the layouts of real ones, with the results that they were made from.

``cases/expected.tsv`` gives the options, the global irradiation over the file, and the brightest
hour's end in UTC, day or month. A file that may be refused must be read once the advice is taken.
"""

import csv
import re
import shlex
from pathlib import Path

import pandas as pd
import pytest

FOLDER = Path(__file__).parent / "cases"
with (FOLDER / "expected.tsv").open(encoding="utf-8") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t", quoting=csv.QUOTE_NONE))
# For a file that is refused: the true cause as a pattern, and the options that it asks for.
ADVICE = {
    "try_beam_and_diffuse.dat": ("does not state its unit.*W/m2", "--unit W/m2"),
    "wetterdienst_long.csv": ("does not state its unit.*J/cm2", "--unit J/cm2"),
}
MEAN_TEMP_AIR_C = {"fluxnet_ta_f.csv": 16.9, "fahrenheit_unstated.csv": 16.9}
STAMP_FORMATS = {7: "%Y-%m", 10: "%Y-%m-%d", 17: "%Y-%m-%dT%H:%MZ"}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_a_case_gives_its_total_and_its_brightest_time(row, cli, tmp_path):
    name, output = row["file"], tmp_path / "clean.parquet"
    command = ["clean", FOLDER / name, "--output", output, *shlex.split(row["options"])]
    done = cli(*command)
    if name in ADVICE:
        cause, options = ADVICE[name]
        assert (row["may_refuse"], done.status) == ("yes", 2)
        assert re.search(cause, done.err), done.err
        assert all(flag in done.err for flag in re.findall(r"--[a-z-]+", options)), done.err
        done = cli(*command, *shlex.split(options))
    assert done.status == 0, done.err

    frame = pd.read_parquet(output).set_index("time")
    ghi, expected = frame["ghi_wh_m2"], row["brightest"]
    totals = ghi * ghi.index.days_in_month if len(expected) == 7 else ghi
    assert totals.sum() == pytest.approx(float(row["total_wh_m2"]), rel=0.02)
    brightest = totals.idxmax()
    if len(expected) == 10 and brightest.tzinfo:
        brightest = ghi.resample("D").sum().idxmax()
    # A typical year is laid on 1990, whichever years it came from.
    start = 4 if brightest.year == 1990 else 0
    assert brightest.strftime(STAMP_FORMATS[len(expected)])[start:] == expected[start:]
    assert (frame["suspect"] != "").mean() <= 0.1
    if name in MEAN_TEMP_AIR_C:
        assert frame["temp_air_c"].mean() == pytest.approx(MEAN_TEMP_AIR_C[name], abs=0.1)
    for item in ("Format", "Column for ghi", "Unit", "Position", "Time zone"):
        assert re.search(rf"^{item}: .+\((stated|given|guessed)", done.err, re.M), item
