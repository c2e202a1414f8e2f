"""A station's own settings, in columns such as sizing.load_wh."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from studies import MADRID_KT

from heliosynth import InputError
from heliosynth._workflow.overrides import station_config, station_keys
from heliosynth._workflow.plan import Study


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(heading, cell, **config):
        rows = [f"station\tlatitude\tmonthly_kt\t{heading}", f"a\t40\t{MADRID_KT}\t{cell}"]
        (tmp_path / "sheet.tsv").write_text("\n".join([*rows, f"b\t40\t{MADRID_KT}\t"]))
        return Study.load(None, {"stations": "sheet.tsv"} | config)

    return load


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("sizing.load_wh", "800", 800),
        ("sizing.load_wh", "800,5", 800.5),
        ("sizing.load_wh", "100 200 " * 6, [100, 200] * 6),
        ("sizing.load_wh", ",".join(["100", "200"] * 6), [100, 200] * 6),
        ("sizing.load_wh", "; ".join(["1,5", "2,5"] * 6), [1.5, 2.5] * 6),
        ("sizing.tilt_deg", "Best", "best"),
        ("sizing.tilt_deg", "0", 0),
        ("sizing.temp_air_c", "−5", -5),
        ("sizing.load_profile", "Evening", "evening"),
        ("sizing.load_profile", "1 " * 24, [1] * 24),
        ("quality.check_health", "no", False),
        ("markov.order", "2", 2),
        ("markov.edges", "0.3 0.5", [0.3, 0.5]),
        ("markov.edges", "0.4", [0.4]),
        ("generate.methods", "graham | MTM-3", ["graham", "mtm3"]),
        ("generate.methods", "[graham, gumbel]", ["graham", "gumbel"]),
        ("generate.methods", "graham", ["graham"]),
        ("generate.options", "{graham: {phi: 0.3}}", {"graham": {"phi": 0.3}}),
    ],
)
def test_a_cell_sets_the_key_for_its_station_only(load, heading, cell, expected):
    study, (section, key) = load(heading, cell), heading.split(".")
    assert study.settings("a", heading) == {section: {key: expected}}
    assert study.settings("b", section) == study.settings(None, section)


def test_the_other_keys_and_an_empty_cell_take_the_configs_values(load):
    study = load(" Sizing . Load Wh", "800", sizing={"load_wh": 500, "llp": 0.05})
    own, other = (study.config_of(station).sizing for station in "ab")
    assert (own.load_wh, own.llp, other.load_wh) == (800, 0.05, 500)


def test_a_default_that_follows_another_key_follows_the_stations_value(load):
    study = load("sizing.array_efficiency", "0.6", sizing={"array_efficiency": 0.7})
    assert study.config_of("a").sizing.array_efficiency_without_heat == 0.6


def test_a_setting_that_needs_a_record_is_reported_at_a_station_without_one(load):
    study = load("markov.order\tsizing.llp\tmarkov.library", "2\t0.05\tpooled")
    assert (study.idle_columns("a"), study.idle_columns("b")) == (["markov.order"], [])


def test_an_overrule_in_a_row_is_for_that_station(load):
    study = load("quality.overrules", "[{start: 2020-01-01, end: 2020-02-01, verdict: sound}]")
    (overrule,) = study.settings("a", "quality")["quality"]["overrules"]
    assert (overrule["station"], overrule["verdict"]) == ("a", "sound")


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("sizing.laod_wh", "1", "line 1.*Did you mean 'sizing.load_wh'"),
        ("load_wh", "1", "line 1.*Did you mean 'sizing.load_wh'"),
        ("sizing_load_wh", "1", "line 1.*Did you mean 'sizing.load_wh'"),
        ("replication.souza_years", "1", "line 1.*of the whole study"),
        ("sizing.load_wh\tSizing.Load_Wh", "1", "line 1.*twice"),
        ("sizing.load_wh", "much", "line 2: 'sizing.load_wh' is 'much', but [^']*$"),
        ("sizing.load_wh", "1,000", "line 2.*decimals or thousands"),
        ("sizing.load_wh", "900 800 700", "line 2.*one value or twelve"),
        ("sizing.price_per_wp", "2", "line 2.*both the price"),
        ("sizing.load_profile", "my load.csv", "line 2.*my load.csv.*no file"),
        ("markov.library", "none.json", "line 2.*none.json.*no file"),
        ("generate.methods", "[graham", "line 2.*cannot be read"),
        ("quality.overrules", "[{station: b}]", "line 2.*is for 'b'"),
    ],
)
def test_a_wrong_column_or_cell_is_named_with_its_line(load, heading, cell, message):
    with pytest.raises(InputError, match=f"sheet.tsv, {message}"):
        load(heading, cell)


@given(
    st.sampled_from(station_keys()), st.text("0123456789 ,.;|-[]{}:abe", min_size=1, max_size=12)
)
def test_any_cell_is_taken_or_refused_with_its_place(heading, cell):
    try:
        config = station_config({}, {heading: cell}, "a", "sheet.tsv, line 2")
    except InputError as error:
        assert str(error).startswith("sheet.tsv, line 2")
    else:
        assert config.model_fields_set <= {heading.partition(".")[0]}
