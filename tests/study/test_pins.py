"""What a pin notices and what it lets pass, and the files that hold pins."""

import json
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from heliosynth import InputError
from heliosynth._workflow.pins.compare import compare_pins
from heliosynth._workflow.pins.extract import number_statistics, pin_of, table_pin
from heliosynth._workflow.pins.store import read_pins, write_pins
from heliosynth._workflow.pins.tolerances import Rule, Tolerances
from heliosynth._workflow.pins.wording import difference_in_words
from heliosynth._workflow.provenance import changes_between
from heliosynth.output import read_table, write_table

STORED = Path(__file__).parents[1] / "stored"
SMALL = pd.DataFrame({"method": ["a", "b", "c"], "ks": [0.03, 0.05, 0.0], "days": [10, 20, 30]})


def long_table(seed=0, rows=36_500):
    kt = np.random.default_rng(seed).beta(4, 4, rows)
    kt[100:110] = np.nan
    return pd.DataFrame({"date": pd.date_range("1900", periods=rows), "kt": kt, "sky": "clear"})


def differences(before, now, *rules, file="t"):
    pins = (table_pin(pa.Table.from_pandas(x, preserve_index=False)) for x in (before, now))
    # What is compared has been through a file.
    pins = (json.loads(json.dumps(pin, allow_nan=False)) for pin in pins)
    found = compare_pins(file, *pins, Tolerances([Rule(**rule) for rule in rules]))
    return [f"{one.kind} {difference_in_words(one)}" for one in found]


def test_the_statistics_of_a_series():
    # The first two outputs of SplitMix64 from the seed 0 are these, but for the last step of the
    # mixing, which leaves their first 31 bits alone.
    weights = [2 * 0xE220A8397B1DCDAF / 2**64 - 1, 2 * 0x6E789E6AA1B965F4 / 2**64 - 1]
    order = (1 * weights[0] + 3 * weights[1]) / math.sqrt(2)
    found = number_statistics(np.array([1.0, 3.0, np.nan]))
    assert found == pytest.approx([2, 2.0, 1.0, 1.0, 3.0, order], abs=1e-7)


@given(st.integers(0, 1000), st.sampled_from([1e-300, 1e-6, 1.0, 1e9, 1e300]))
def test_other_last_digits_pass_at_any_magnitude(seed, scale):
    rng = np.random.default_rng(seed)
    for rows in (20, 2000):
        table = pd.DataFrame({"x": scale * rng.standard_normal(rows)})
        noisy = table * (1 + 1e-9 * rng.standard_normal((rows, 1)))
        assert differences(table, noisy) == []


@given(st.integers(0, 1000))
def test_two_days_that_change_places_are_noticed(seed):
    table = long_table(seed, 3650)
    swapped = table.copy()
    swapped.loc[[500, 501], "kt"] = table["kt"].to_numpy()[[501, 500]]
    (found,) = differences(table, swapped)
    assert found.startswith("moved t kt [order]")


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda t: t.assign(kt=np.roll(t["kt"], 1)), "kt [order]"),
        (lambda t: t.assign(kt=t["kt"].to_numpy()[::-1]), "kt [order]"),
        (lambda t: t.assign(kt=t["kt"] * 1.00001), "kt [mean]"),
        (lambda t: t.assign(kt=t["kt"] + 0.01 * (t.index == 7)), "kt [order]"),
        (lambda t: t.assign(kt=t["kt"].mask(t.index == 7)), "kt [count]"),
        (lambda t: t.assign(kt=t["kt"].fillna(np.inf)), "kt [max]"),
        (lambda t: t.assign(date=t["date"] + pd.Timedelta("30min")), "date [first]"),
        (lambda t: t.assign(date=t["date"].mask(t.index == 7, t["date"][8])), "date [digest]"),
        (lambda t: t.assign(sky=t["sky"].mask(t.index == 7, "dull")), "sky [digest]"),
        (lambda t: t[:-1], "[number of rows]"),
    ],
)
def test_a_change_to_a_century_of_days_is_noticed(change, place):
    table = long_table()
    assert any(line.startswith(f"moved t {place}") for line in differences(table, change(table)))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda t: t.assign(ks=t["ks"] + 1e-12), []),
        (
            lambda t: t.assign(ks=[0.03, 0.04, 0]),
            ["moved t ks [method=b]: 0.05 -> 0.04 (20 %)"],
        ),
        (lambda t: t.assign(ks=[0.03, None, 0]), ["moved t ks [method=b]: 0.05 -> no value"]),
        (lambda t: t.assign(ks=[0.03, np.inf, 0]), ["moved t ks [method=b]: 0.05 -> 'inf'"]),
        (lambda t: t[1:], ["moved t [number of rows]: 3 -> 2 (33.3 %)", "vanished t [method=a]"]),
        (lambda t: t.rename(columns={"days": "n"}), ["vanished t days", "appeared t n"]),
        (lambda t: t[::-1], ["moved t [the order of the rows]: 'method=a' -> 'method=c'"]),
    ],
)
def test_a_small_table_is_compared_cell_by_cell(change, expected):
    assert differences(SMALL, change(SMALL)) == expected


def test_the_columns_of_an_empty_table_are_pinned():
    assert differences(SMALL[:0], SMALL[:0].drop(columns="ks")) == ["vanished t ks"]


@pytest.mark.parametrize(
    ("rules", "count"),
    [
        ([], 2),
        ([{"tables": "stations/*/score", "relative": 0.02}], 0),
        ([{"tables": "stations/*/size", "relative": 0.02}], 2),
        ([{"tables": "*", "columns": "days", "relative": 0.02}], 2),
        ([{"tables": "*", "rows": "method=a", "relative": 0.02}], 1),
        ([{"tables": "*", "absolute": 4e-4}], 1),
        ([{"tables": "*", "columns": "k*", "ignore": True}], 0),
        ([{"tables": "*", "relative": 0.02}, {"tables": "*", "relative": 0.001}], 2),
    ],
)
def test_tolerances_are_set_by_table_column_and_row(rules, count):
    moved = SMALL.assign(ks=SMALL["ks"] * 1.01)
    assert len(differences(SMALL, moved, *rules, file="stations/x/score/errors.parquet")) == count


def test_only_the_neural_networks_rows_have_a_wide_tolerance():
    trial = pd.DataFrame({"method": ["learned", "regression"], "rmse_wh_m2": 100.0})
    file = "stations/x/fill/trial.parquet"
    (found,) = differences(trial, trial.assign(rmse_wh_m2=100.1), file=file)
    assert "regression" in found
    assert len(differences(trial, trial.assign(rmse_wh_m2=103.0), file=file)) == 2


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("- tables: */size\n", "needs quotes"),
        ("relative: 0.1\n", "not a list"),
        ("- {tables: x, relative: wide}\n", "entry 1"),
        ("- {tables: x, relativ: 0.1}\n", "relativ"),
        ("- {tables: x, absolute: -1}\n", "absolute"),
    ],
)
def test_bad_tolerances_are_refused(tmp_path, text, words):
    (tmp_path / "tolerances.yaml").write_text(text)
    with pytest.raises(InputError, match=words):
        Tolerances.load(tmp_path / "tolerances.yaml")


def test_a_models_version_and_inputs_are_not_pinned(tmp_path):
    model = json.loads((STORED / "v2/graham.json").read_text())
    (tmp_path / "graham.json").write_text(json.dumps(model | {"package_version": "9", "inputs": 1}))
    pin = pin_of(STORED / "v2/graham.json")
    assert pin == pin_of(tmp_path / "graham.json")
    assert pin["values"]["model.monthly_kt"] == pytest.approx(model["model"]["monthly_kt"])


def test_pins_come_back_from_their_files_with_a_row_on_each_line(tmp_path):
    pin = table_pin(pa.table({"name": ['São "João"\n', "=1+1"], "x": [np.nan, 1.5]}))
    pins = {"stations/a/size/t.parquet": pin, "study/x/t.parquet": pin, "own.csv": pin}
    write_pins(tmp_path, pins | {"stations/gone/size/t.parquet": pin}, {})
    write_pins(tmp_path, pins, {"only": []})
    assert read_pins(tmp_path) == (pins, {"only": []})
    assert '    ["=1+1",1.5]' in (tmp_path / "stations/a.json").read_text("utf-8").splitlines()


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"format_version": 1', '"format_version": 2', "Upgrade heliosynth"),
        ('"files"', '<<<<<<< HEAD\n"files"', "Restore it"),
        ("[1]", "[1,2]", "is damaged"),
        ("heliosynth pins", "other", "not a file of pins"),
    ],
)
def test_damaged_pins_are_refused(tmp_path, old, new, words):
    write_pins(tmp_path, {"t.csv": table_pin(pa.table({"x": [1]}))}, {})
    path = tmp_path / "study.json"
    path.write_text(path.read_text().replace(old, new))
    with pytest.raises(InputError, match=words):
        read_pins(tmp_path)


def test_a_file_that_is_not_a_pin_is_never_replaced(tmp_path):
    (tmp_path / "study.json").write_text("{}")
    with pytest.raises(InputError, match="not a file of pins"):
        write_pins(tmp_path, {}, {})
    assert (tmp_path / "study.json").read_text() == "{}"


def test_what_differs_between_two_builds():
    old = {
        "settings": {"seed": 1, "sizing": {"llp": 0.01}},
        "stations": {"a": {"latitude": 1.0}, "b": {}},
        "inputs": {"a.csv": "11", "b.csv": "22", "/far/c.csv": "33"},
        "versions": {"numpy": "2.1"},
    }
    new = {
        "settings": {"seed": 1, "sizing": {"llp": 0.05}},
        "stations": {"a": {"latitude": 1.0, "sizing.load_wh": "600"}},
        "inputs": {"a.csv": "12", "inputs/1/c.csv": "33"},
        "versions": {"numpy": "2.4"},
    }
    assert changes_between(old, new) == [
        "the setting sizing.llp: 0.01 -> 0.05",
        "the station a.sizing.load_wh: null -> 600",
        "the station b is gone",
        "the input a.csv has other contents",
        "the input b.csv is gone",
        "the input /far/c.csv is now at inputs/1/c.csv",
        "the version of numpy: 2.1 -> 2.4",
    ]


@pytest.fixture
def released(tmp_path):
    """Two results folders that an earlier release wrote."""
    for name in ("old", "new"):
        folder = tmp_path / name / "stations/madrid/generate"
        folder.mkdir(parents=True)
        for path in (STORED / "v2/stage").iterdir():
            (folder / path.name).write_bytes(path.read_bytes())
    return tmp_path / "old", tmp_path / "new"


def test_released_folders_are_compared_largest_change_first(cli, released, tmp_path):
    assert cli("check", *released).status == 0
    path = released[1] / "stations/madrid/generate/means.parquet"
    table = read_table(path)
    table.loc[[2, 7], "kt"] *= [1.01, 1.25]
    write_table(table, path)
    write_table(table, path.with_name("more.parquet"))
    outcome = cli("check", *released, "--output", tmp_path / "all.csv")
    assert outcome.status == 1
    assert outcome.out.index("(20 %)") < outcome.out.index("(0.99 %)") < outcome.out.index("more.p")
    assert "the version of heliosynth: 0.1.0 ->" in outcome.out
    assert sorted(pd.read_csv(tmp_path / "all.csv")["kind"]) == ["appeared", "moved", "moved"]


def test_a_failed_stage_never_passes_although_both_folders_have_it(cli, released):
    for folder in released:
        path = folder / "stations/madrid/generate/stage.json"
        path.write_text(json.dumps(json.loads(path.read_text()) | {"status": "failed"}))
    outcome = cli("check", *released)
    assert (outcome.status, "The stage generate failed" in outcome.out) == (1, True)


def test_stored_pins_still_agree_with_the_results_that_they_were_made_from(cli, released):
    outcome = cli("check", STORED / "v1-pins", released[0])
    assert (outcome.status, "in 2 files" in outcome.out) == (0, True), outcome.out


def test_bad_input_is_not_a_difference(cli, released, tmp_path):
    for words in (
        [released[0], tmp_path / "nowhere"],
        [released[0], tmp_path],
        [*released, "--only", "stations/madrd"],
    ):
        outcome = cli("check", *words)
        assert (outcome.status, outcome.err.count("\n")) == (2, 1), outcome.err
    (released[1] / "stations/madrid/generate/means.parquet").write_text("cut short")
    assert cli("check", *released).status == 2
