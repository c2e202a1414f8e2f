"""Each target of the Makefile installs what it needs, at the locked versions, and no more."""

import re
import shutil
import subprocess
import tomllib
from importlib.metadata import requires
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
EXTRAS = PROJECT["optional-dependencies"]
LOCKED = (ROOT / "requirements.lock").read_text().splitlines()


def names(lines, **environment):
    """Return the names of the requirements that apply here, or in the environment given."""
    return {
        canonicalize_name(requirement.name)
        for requirement in map(Requirement, lines)
        if not requirement.marker or requirement.marker.evaluate({"extra": ""} | environment)
    }


@pytest.mark.skipif(not shutil.which("make"), reason="make is not installed")
@pytest.mark.parametrize(
    ("target", "extras"),
    [
        ([], ["slurm"]),
        (["install"], ["slurm"]),
        (["test"], ["slurm", "test"]),
        (["lint"], ["slurm", "lint"]),
    ],
)
def test_a_target_installs_only_its_own_extras(tmp_path, target, extras):
    for name in ("Makefile", "pyproject.toml", "requirements.lock"):
        shutil.copy(ROOT / name, tmp_path)
    commands = subprocess.check_output(["make", "--dry-run", *target], cwd=tmp_path, text=True)
    assert re.findall(r"pip install (.*)", commands) == [
        f'--quiet --constraint requirements.lock --editable ".[{extra}]"' for extra in extras
    ]


def test_all_that_a_study_needs_is_locked_and_none_of_it_is_only_for_tests():
    needed, waiting = set(), names(PROJECT["dependencies"])
    while waiting:
        needed.add(name := waiting.pop())
        waiting |= names(requires(name) or []) - needed
    assert "llvmlite" in needed
    assert needed.isdisjoint(names(EXTRAS["test"] + EXTRAS["lint"]))
    assert needed <= names(LOCKED)


@pytest.mark.parametrize("lines", [LOCKED, EXTRAS["test"]], ids=["lock", "pyproject"])
def test_pysam_is_asked_for_only_where_it_has_a_wheel(lines):
    for version, wanted in (("3.13", True), ("3.14", False)):
        python = {"python_version": version, "python_full_version": f"{version}.0"}
        assert ("nrel-pysam" in names(lines, **python)) == wanted
