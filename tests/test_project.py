"""The project's own files agree with each other."""

import ast
import importlib
import re
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import heliosynth

ROOT = Path(__file__).parents[1]
SOURCE = ROOT / "src" / "heliosynth"
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
# A package may import only those before it, and the modules at the root.
LAYERS = [
    *("solar", "readers", "quality", "statistics", "filling", "generators", "sizing"),
    *("evaluation", "output", "_workflow", "cli"),
]


def test_conda_environment_has_the_same_requirements():
    conda = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert conda == [f"python{PROJECT['requires-python']}", "pip", *PROJECT["dependencies"]]


def test_lock_file_satisfies_every_requirement():
    locked = re.findall(r"^([\w-]+)==(\S+)", (ROOT / "requirements.lock").read_text(), re.M)
    extras = [line for lines in PROJECT["optional-dependencies"].values() for line in lines]
    for requirement in map(Requirement, PROJECT["dependencies"] + extras):
        versions = [version for name, version in locked if name == requirement.name]
        assert versions, requirement
        assert all(version in requirement.specifier for version in versions), requirement


def test_citation_names_this_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text())["version"] == heliosynth.__version__


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_go_one_way(layer):
    later = tuple(f"heliosynth.{name}" for name in LAYERS[LAYERS.index(layer) + 1 :])
    backwards = [
        f"{path.relative_to(SOURCE)} imports {node.module}"
        for path in (SOURCE / layer).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith(later)
    ]
    assert backwards == []


@pytest.mark.parametrize("stub", sorted(SOURCE.rglob("__init__.pyi")), ids=lambda p: p.parent.name)
def test_public_names_exist_and_are_in_the_manual(stub):
    package = importlib.import_module(".".join(stub.parent.relative_to(SOURCE.parent).parts))
    manual = (ROOT / "docs" / "python-api.md").read_text(encoding="utf-8")
    assert package.__all__
    for name in package.__all__:
        assert getattr(package, name) is not None
        assert re.search(rf"`{name}\b", manual), name
