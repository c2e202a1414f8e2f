"""A user's generator is treated like the shipped ones."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from daily_tables import MEANS, SITE, autoregressive_table
from pydantic import ValidationError

from heliosynth import InputError, NotEnoughData, load_plugins
from heliosynth.evaluation import ScoreboardSettings, score_station
from heliosynth.generators import (
    METHODS,
    Calendar,
    DailyModel,
    GenerateSettings,
    ModelSettings,
    _registry,
    generate,
    model_from_means,
    model_from_record,
    register_generator,
    station_climate,
)
from heliosynth.output import load_model, read_table, save_model
from heliosynth.sizing import SizingSettings, size_system

MANUAL = (Path(__file__).parents[2] / "docs/extending.md").read_text(encoding="utf-8")
KT = ",".join(map(str, MEANS))


@pytest.fixture(autouse=True)
def own_registry(monkeypatch):
    monkeypatch.setattr(_registry, "_REGISTRY", dict(_registry._REGISTRY))


@pytest.fixture
def plugin(tmp_path):
    """The manual's example, as a file."""
    path = tmp_path / "beta.py"
    path.write_text(re.search(r"```python\n(.*?)```", MANUAL, re.S)[1], encoding="utf-8")
    return path


class Flat(DailyModel):
    level: float = 0.5

    def stream(self, pieces, rng):
        for piece in pieces:
            yield {"kt": np.full(piece.days, self.level)}


def flat(method, site, monthly_kt, *, level=0.5):
    return Flat(method=method, site=site, monthly_kt=monthly_kt, level=level)


def flat_from_record(method, site, daily):
    return flat(method, site, [0.5] * 12, level=daily["kt"].max())


def test_the_manuals_generator_is_generated_with_its_option_from_the_config(plugin):
    load_plugins([plugin])
    settings = GenerateSettings(options={"Beta": {"concentration": "24"}})
    assert settings.options == {"beta": {"concentration": 24.0}}
    assert GenerateSettings(**json.loads(settings.model_dump_json())) == settings
    models, _ = station_climate(SITE, monthly_kt=[0.5] * 12).models(settings)
    # A beta distribution has the variance m (1 - m) / (concentration + 1).
    assert generate(models["beta"], 100)["kt"].std() == pytest.approx(0.1, abs=0.002)


def test_it_is_scored_under_every_protocol(plugin):
    load_plugins([plugin])
    settings = ScoreboardSettings(methods=["beta"], years=30)
    errors = score_station(SITE, autoregressive_table(6), settings).errors
    # Its days are independent, and the record's have a lag-1 autocorrelation of 0.4.
    r1_errors = errors.loc[errors["method"] == "beta", "r1_error"].tolist()
    assert r1_errors == pytest.approx([-0.4] * 3, abs=0.08)


def test_its_file_loads_only_after_its_plugin(plugin, tmp_path):
    load_plugins([plugin])
    model = model_from_record(SITE, autoregressive_table(4), "beta", concentration=5)
    assert (model.fitted_to, model.record_years) == ("means", 4.0)
    save_model(model, tmp_path / "model.json")
    assert load_model(tmp_path / "model.json") == model
    del _registry._REGISTRY["beta"]
    with pytest.raises(InputError, match=r"model\.json .* 'beta'.* load that first"):
        load_model(tmp_path / "model.json")


def test_it_works_on_the_command_line(cli, plugin, tmp_path):
    site = ("--lat", -30, "--kt", KT, "--method", "beta")
    words = ("--plugin", plugin, "generate", *site, "--output", tmp_path / "days.parquet")
    assert cli(*words, "--option", "concentration=99").status == 0
    assert read_table(tmp_path / "days.parquet").query("month == 1")["kt"].std() == pytest.approx(
        0.05, abs=0.005
    )
    assert "Did you mean 'concentration'" in cli(*words, "--option", "concentraton=9").err
    assert "NAME=VALUE" in cli(*words, "--option", "concentration").err
    sized = cli("--plugin", plugin, "size", *site, "--load-wh", 500, "--years", 50)
    assert (sized.status, "its accuracy is not known" in sized.err) == (0, True)


def test_the_default_lists_grow_but_the_schema_and_methods_do_not():
    register_generator("flat", Flat, from_means=flat)
    register_generator("aside", Flat, from_means=flat, generated_by_default=False)
    for kind, added in [(GenerateSettings, ["flat"]), (ScoreboardSettings, ["flat", "aside"])]:
        shipped = kind.model_json_schema()["properties"]["methods"]["default"]
        assert set(shipped) < set(METHODS)
        assert list(kind().methods) == [*shipped, *added]
        assert list(kind(methods=shipped).methods) == shipped


def test_an_installed_plugin_is_loaded_before_any_search(tmp_path, plugin):
    info = tmp_path / "beta-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: beta\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[heliosynth.plugins]\nbeta = beta\n")
    code = (
        f"import sys; sys.path.append({str(tmp_path)!r}); "
        "from heliosynth.generators import GenerateSettings, method_name; "
        "before = 'beta' in sys.modules; method_name('graham'); "
        "print(before, 'beta' in sys.modules, GenerateSettings().methods[-1])"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("False True beta\n", "")


def test_a_generator_without_from_means_needs_a_record():
    register_generator("Highest_Day", Flat, from_record=flat_from_record)
    daily, settings = autoregressive_table(2), GenerateSettings(methods=["highest-day", "graham"])
    model = station_climate(SITE, daily=daily).models(settings)[0]["highest-day"]
    assert (model.level, model.fitted_to, model.record_years) == (daily["kt"].max(), "days", 2.0)
    _, left_out = station_climate(SITE, monthly_kt=MEANS).models(settings)
    assert left_out == {("highest-day",): "These need a daily record of irradiation."}
    with pytest.raises(NotEnoughData, match="daily record"):
        model_from_means(SITE, MEANS, "highest-day")


def test_a_generator_gets_only_the_settings_and_facts_that_it_asks_for():
    seen = {}

    def spy(method, site, daily, *, memory=0, order=0, typical_year=False):
        seen.update(memory=memory, order=order, typical_year=typical_year)
        daily["kt"] = 0.0
        return flat(method, site, MEANS)

    register_generator("spy", Flat, from_record=spy, settings={"memory": "markov.order"})
    climate = station_climate(SITE, daily=autoregressive_table(1), typical_year=True)
    climate.model("spy", model_settings=ModelSettings(markov={"order": 3}))
    assert seen == {"memory": 3, "order": 0, "typical_year": True}
    assert climate.daily.equals(autoregressive_table(1))


@pytest.mark.parametrize(
    ("name", "message"),
    [
        *((name, "already registered") for name in ("graham", "MTM-3", "two_state")),
        *((name, "file name") for name in ("", "../up", "a b", "a.b", "{a}", "nul", "a" * 41, 3)),
        *((name, "already use") for name in ("means", "angstrom", "stage", "facts", "first_year")),
    ],
)
def test_a_bad_name_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        register_generator(name, Flat, from_means=flat)


@pytest.mark.parametrize(
    ("model", "parts", "message"),
    [
        (Flat, {}, "`from_means`, `from_record` or both"),
        (DailyModel, {"from_means": flat}, "defines `stream`"),
        (dict, {"from_means": flat}, "subclass of DailyModel"),
        (Flat, {"from_means": lambda site, kt: None}, "three arguments"),
        (Flat, {"from_means": lambda method, site, kt, *, level: None}, "a default"),
        (Flat, {"from_means": flat, "settings": {"order": "markov.order"}}, "has that argument"),
        (Flat, {"from_means": flat, "settings": {"level": "markov.oder"}}, "'markov.order'"),
    ],
)
def test_an_incomplete_generator_is_refused(model, parts, message):
    with pytest.raises(InputError, match=message):
        register_generator("mine", model, **parts)
    assert "mine" not in GenerateSettings().methods


def test_options_are_typed_by_annotation_or_else_by_default():
    def builder(method, site, kt, a=1, b=False, c=None, d: "list[int] | None" = None, e="x"): ...

    generator = register_generator("typed", Flat, from_means=builder)
    typed = generator.typed_options({"a": "2", "b": "no", "c": "0.5", "d": "1, 2", "e": "7"})
    assert json.dumps(typed) == '{"a": 2, "b": false, "c": 0.5, "d": [1, 2], "e": "7"}'
    assert generator.typed_options({"d": "null"}) == {}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"grahm": {"phi": "0.3"}}, "Did you mean 'graham'"),
        ({"graham": {"fi": "0.3"}}, "has no option 'fi'"),
        ({"graham": {"phi": "high"}}, "'phi' of the method 'graham' cannot be 'high'"),
        ({"graham": {"phi": "nan"}}, "finite"),
        ({"graham-fixed": {"phi": "0.3"}}, "It has none"),
        ({"mtm1": {"placement": "middle"}}, "'midpoint'"),
        ({"markov-fixed10": {"classes": "5"}}, "has no option 'classes'"),
        ({"persistent": {"satellite": "yes"}}, "has no option 'satellite'"),
        ({"two-state": {"alpha": "often"}}, "cannot be 'often'"),
    ],
)
def test_a_wrong_option_is_refused_with_the_config(options, message):
    with pytest.raises(ValidationError, match=message):
        GenerateSettings(options=options)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        (lambda n: {"kt": np.full(n - 1, 0.5)}, r"gave [\d,]+ values in 'kt' for a piece of"),
        (lambda n: {"kt": np.full((n, 1), 0.5)}, "the shape"),
        (lambda n: {"kt": np.r_[0.5, np.full(n - 1, np.nan)]}, "Kt = nan on day 2 of year 1"),
        (lambda n: {"kt": np.full(n, 52)}, "Kt = 52 .* from 0 to 1"),
        (lambda n: {"kt": np.full(n, -0.1)}, "Kt = -0.1"),
        (lambda n: {"kt": ["dull"] * n}, "not a number"),
        (lambda n: {"kt": np.full(n, 0.5), "rain_mm": [1]}, "'rain_mm'"),
        (lambda n: {"kt": np.full(n, 0.5), "month": np.ones(n)}, "adds itself"),
        (lambda n: np.full(n, 0.5), "dictionary with the key 'kt'"),
    ],
)
def test_nonsense_days_are_refused_wherever_they_are_drawn(columns, message):
    class Broken(DailyModel):
        def stream(self, pieces, rng):
            for piece in pieces:
                yield columns(piece.days)

    model = Broken(method="broken", site=SITE, monthly_kt=MEANS)
    for use in (
        lambda: generate(model, 1),
        lambda: model.sample_kt(Calendar(1), np.random.default_rng(0)),
        lambda: size_system(model, SizingSettings(years=30)),
    ):
        with pytest.raises(InputError, match=f"The generator 'broken' .*{message}"):
            use()


@pytest.mark.parametrize(
    ("builder", "message"),
    [
        (lambda method, site, kt: None, "returned a NoneType"),
        (lambda method, site, kt: flat(method, site, kt[:3]), "not valid at 'monthly_kt'"),
    ],
)
def test_a_nonsense_model_is_refused(builder, message):
    register_generator("broken", Flat, from_means=builder)
    with pytest.raises(InputError, match=message):
        model_from_means(SITE, MEANS, "broken")
