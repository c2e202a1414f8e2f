"""The project's own files agree with each other."""

import ast
import importlib
import inspect
import re
import runpy
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from pydantic import BaseModel

import heliosynth
from heliosynth._workflow.code_versions import SCIENCE_PACKAGES

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src" / "heliosynth"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
# A package may import only those before it, and the modules at the root.
LAYERS = [*SCIENCE_PACKAGES, "output", "_report", "_workflow", "cli"]
SCRIPTS = sorted((ROOT / "workflow" / "scripts").glob("*.py"))
MANUAL = runpy.run_path(str(ROOT / "docs" / "reference.py"))


def imported_names(path):
    """Yield the dotted name of all that a file imports from heliosynth."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            assert not getattr(node, "level", 0), f"{path} has a relative import"
            start = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            names = (f"{start}{alias.name}".split(".") for alias in node.names)
            yield from (name for name in names if name[0] == "heliosynth" and name[1:])


def test_conda_environment_has_the_same_requirements():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    same = [re.sub("^snakemake(?=>)", "snakemake-minimal", x) for x in PROJECT["dependencies"]]
    assert conda == [f"python{PROJECT['requires-python']}", "pip", *same]


def test_lock_file_satisfies_every_requirement():
    locked = re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.M)
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        versions = [version for name, version in locked if name == requirement.name]
        assert versions, requirement
        assert all(version in requirement.specifier for version in versions), requirement


def test_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == heliosynth.__version__


def test_every_package_is_a_layer():
    assert {path.parent.name for path in SOURCE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_go_one_way_and_by_the_faces(layer):
    for path in (SOURCE / layer).rglob("*.py"):
        for name in imported_names(path):
            if path.name == "_from_report.py":
                continue  # `output` keeps the public names of the code that makes the report.
            if name[1] in LAYERS and name[1] != layer:
                assert LAYERS.index(name[1]) < LAYERS.index(layer), (path, name)
                if not name[1].startswith("_"):
                    face = importlib.import_module(f"heliosynth.{name[1]}").__all__
                    assert name[2:] == [] or name[2] in face, (path, name)


def test_modules_are_imported_plainly():
    # The report finds a stage's module by the stage's name, so that no list of them is needed.
    for path in set(SOURCE.rglob("*.py")) - {SOURCE / "_report/stage_modules.py"}:
        assert not re.search("import_module|pkgutil|spec_from_file", path.read_text("utf-8")), path


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.stem)
def test_a_script_has_a_docstring_and_uses_only_public_names(script):
    assert ast.get_docstring(ast.parse(script.read_bytes()))
    for *package, name in imported_names(script):
        if ".".join([*package, name]) not in MANUAL["PACKAGES"]:
            assert ".".join(package) in MANUAL["PACKAGES"]
            assert name in importlib.import_module(".".join(package)).__all__


@pytest.mark.parametrize("package", MANUAL["PACKAGES"])
def test_public_names_document_each_argument_and_field(package):
    package, lacking = importlib.import_module(package), []
    things = [(name, getattr(package, name)) for name in package.__all__]
    for name, thing in list(things):
        if inspect.isclass(thing):
            things += [(f"{name}.{m}", value) for m, value in MANUAL["public_members"](thing)]
    for name, thing in things:
        words = []
        if inspect.isclass(thing) and issubclass(thing, BaseModel):
            words = [key for key, field in thing.model_fields.items() if not field.description]
        elif inspect.isroutine(thing) or (inspect.isclass(thing) and "__init__" in vars(thing)):
            words = [word for word in inspect.signature(thing).parameters if word != "self"]
        elif not (inspect.isclass(thing) or "." in name):
            continue
        text = inspect.getdoc(thing) or ""
        described = re.findall(r"\w+", " ".join(re.findall(r"^ {4}([\w*, ]+):", text, re.M)))
        lacking += [f"{name}: {word}" for word in words if word not in described]
        lacking += [name] * (not text)
    assert lacking == []


def test_the_snakefile_includes_every_rule_file():
    included = re.findall(r'^include: "(.+)"', (ROOT / "Snakefile").read_text(), re.M)
    assert {ROOT / path for path in included} == set(ROOT.glob("workflow/rules/*.smk"))


def test_the_workflow_does_not_read_the_command_line():
    for path in [
        ROOT / "Snakefile",
        *ROOT.glob("workflow/rules/*"),
        *SOURCE.glob("_workflow/*.py"),
    ]:
        # The forking server and its client are programs of their own.
        assert path.stem.startswith("preload") or "sys.argv" not in path.read_text("utf-8"), path


def test_generated_files_are_current():
    for path, text in MANUAL["generated_files"]().items():
        assert (ROOT / path).read_text("utf-8") == text, "Run python docs/reference.py"
