"""The library names settings, and each front end spells them."""

import ast
import importlib
import inspect
import pickle
import re
from pathlib import Path

import pytest
import typer

import heliosynth
from heliosynth import HeliosynthWarning, InputError, NotEnoughData, Site
from heliosynth._errors import noted_warnings, warn
from heliosynth._setting_names import (
    PLAIN_WORDS,
    PYTHON_NAMES,
    STUDY_NAMES,
    is_offered,
    named,
    naming,
    redirecting,
    see,
)
from heliosynth._workflow.config import StudyConfig
from heliosynth._workflow.sheet import StationRow
from heliosynth.cli._app import _build_app
from heliosynth.cli._flag_names import FLAG_NAMES

SOURCE = Path(heliosynth.__file__).parent
LIBRARY = {
    path.relative_to(SOURCE).as_posix(): ast.parse(path.read_bytes())
    for path in SOURCE.rglob("*.py")
    if path.relative_to(SOURCE).parts[0] not in ("cli", "_workflow")
}
FLAG = r"(?<![\w-])--[a-z][a-z-]*"
RULES = "workflow/rules/*.smk"
PACKAGES = ("solar", "readers", "quality", "filling", "generators", "sizing", "output")


def calls(tree, *functions):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in functions:
            yield node


def settings_named_in(tree):
    firsts = (call.args[0] for call in calls(tree, "named", "see", "is_offered"))
    return {first.value for first in firsts if isinstance(first, ast.Constant)}


def spellings(vocabulary, pattern):
    found = re.findall(pattern, "\n".join(filter(None, vocabulary.names.values())))
    assert found
    return set(found)


def test_no_text_of_the_library_holds_a_flag_or_a_command():
    commands = "|".join(typer.main.get_command(_build_app()).commands)
    found = []
    for name, tree in LIBRARY.items():
        docstrings = {node.value for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        # The flags of a call to git are not this program's.
        lists = (node for node in ast.walk(tree) if isinstance(node, ast.List))
        for_git = {x for one in lists if ast.unparse(one).startswith("['git',") for x in one.elts}
        for node in ast.walk(tree):
            if isinstance(node, ast.Constant) and node not in docstrings and node not in for_git:
                text = str(node.value)
            elif isinstance(node, ast.JoinedStr):
                # This also finds a flag that is put together from a name.
                parts = (one.value if isinstance(one, ast.Constant) else "x" for one in node.values)
                text = "".join(parts)
            else:
                continue
            if re.search(rf"{FLAG}|`heliosynth (?:{commands})\b", text):
                found.append((name, node.lineno, text))
    assert found == []


def test_every_setting_that_the_library_names_is_in_each_vocabulary():
    used = set().union(*map(settings_named_in, LIBRARY.values()))
    assert {"time_zone", "load_profile"} <= used
    for vocabulary in (PYTHON_NAMES, STUDY_NAMES, PLAIN_WORDS, FLAG_NAMES):
        assert used <= set(vocabulary.names) == set(PYTHON_NAMES.names)


def test_an_error_carries_the_settings_that_it_names():
    lacking = []
    for name, tree in LIBRARY.items():
        for call in calls(tree, "InputError", "NotEnoughData", "Unrecognised"):
            settings = {one for one in settings_named_in(call) if not one.endswith("_step")}
            carries = call.args[1:] or any(word.arg == "settings" for word in call.keywords)
            if settings and not carries:
                lacking.append((name, call.lineno))
    assert lacking == []


def texts_that_name_a_setting(function):
    """Yield the first argument of each ``warn`` that names a setting, even through variables."""
    variables = set()

    def names_one(node):
        used = {one.id for one in ast.walk(node) if isinstance(one, ast.Name)}
        return settings_named_in(node) or used & variables

    assignments = [node for node in ast.walk(function) if isinstance(node, ast.Assign)]
    for assignment in sorted(assignments, key=lambda node: node.lineno):
        if names_one(assignment.value):
            variables |= {getattr(target, "id", None) for target in assignment.targets}
    yield from (call.args[0] for call in calls(function, "warn") if names_one(call))


def test_a_warning_that_can_reach_a_clients_page_can_be_made_in_plain_words():
    made_only_once = [
        (name, text.lineno)
        for name, tree in LIBRARY.items()
        if name.startswith(("solar/", "generators/", "sizing/"))
        for function in ast.walk(tree)
        if isinstance(function, ast.FunctionDef)
        for text in texts_that_name_a_setting(function)
        if not isinstance(text, ast.Lambda)
    ]
    assert made_only_once == [], "Give warn a function that makes the text"


def test_every_flag_and_command_exists():
    app = typer.main.get_command(_build_app())

    def flags(command):
        return {flag for parameter in command.params for flag in parameter.opts}

    every_flag = flags(app).union(*map(flags, app.commands.values()))
    assert spellings(FLAG_NAMES, FLAG) <= every_flag
    for command, rest in spellings(FLAG_NAMES, r"heliosynth (\w+)(.*)"):
        assert set(re.findall(FLAG, rest)) <= flags(app.commands[command])


def test_every_column_key_and_stage_of_a_study_exists():
    columns = spellings(STUDY_NAMES, r"'(\w+)'(?= column| and ')")
    assert columns <= set(StationRow.model_fields)
    for key in spellings(STUDY_NAMES, r"config key ([\w.]+)"):
        section = StudyConfig
        for word in key.split("."):
            assert word in section.model_fields, key
            section = section.model_fields[word].annotation
    rules = "".join(path.read_text("utf-8") for path in Path(__file__).parents[1].glob(RULES))
    for stage in spellings(STUDY_NAMES, r"(\w+)(?= stage| or \w+ stage)"):
        assert f"rule {stage}:" in rules
    assert not re.search(FLAG, " ".join(filter(None, STUDY_NAMES.names.values())))


def test_every_python_name_exists():
    known = set(heliosynth.__all__)
    for package in (importlib.import_module(f"heliosynth.{name}") for name in PACKAGES):
        for name in package.__all__:
            thing = getattr(package, name)
            known |= {name, *getattr(thing, "model_fields", ())}
            if inspect.isfunction(thing):
                # A generator's options are named only in the docstring of its builder.
                known |= {*inspect.signature(thing).parameters}
                known |= {*re.findall(r"``(\w+)``", thing.__doc__)}
    assert spellings(PYTHON_NAMES, r"`(\w+)[`(]") <= known


@pytest.mark.parametrize(
    ("vocabulary", "cure"),
    [
        (PYTHON_NAMES, "Give it with `longitude`."),
        (FLAG_NAMES, "Give it with --lon."),
        (STUDY_NAMES, "Give it with the station sheet's 'longitude' column."),
    ],
)
def test_one_error_in_each_front_end(vocabulary, cure):
    with naming(vocabulary), pytest.raises(InputError) as refusal:
        Site(10).require_longitude()
    assert str(refusal.value) == f"Hourly values need the site's longitude. {cure}"
    assert (refusal.value.cure, refusal.value.settings) == (cure, ("longitude",))
    assert named("longitude") == "`longitude`"


def test_redirecting_keeps_the_vocabulary_and_ends_with_its_block():
    with naming(FLAG_NAMES):
        with redirecting({"unit": "satellite_unit"}):
            assert (named("unit", "W/m2"), named("stamp")) == ("--satellite-unit W/m2", "--stamp")
            assert InputError("No unit.", ["unit"]).settings == ("satellite_unit",)
        assert named("unit") == "--unit"


def test_a_setting_that_is_not_offered_is_not_advised():
    with naming(STUDY_NAMES):
        assert (is_offered("angstrom"), see("angstrom")) == (False, "")
        assert named("angstrom") == "the Ångström coefficients"
        assert named("option_of_a_plug_in") == "'option_of_a_plug_in'"


def test_a_warning_is_shown_with_its_flag_and_noted_in_plain_words():
    with naming(FLAG_NAMES), pytest.warns(HeliosynthWarning, match="Use --load-profile"):
        with noted_warnings() as notes:
            warn(lambda: f"Use {named('load_profile')}.")
        assert notes == ["Use a load profile."]


def test_an_error_keeps_its_parts_between_processes():
    error = pickle.loads(pickle.dumps(NotEnoughData("No days.", ["phi"], cure="Give it.")))
    assert (str(error), error.problem, error.settings) == (
        "No days. Give it.",
        "No days.",
        ("phi",),
    )
