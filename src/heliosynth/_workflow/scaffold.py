"""The files that make a study reproducible: its requirements, .gitignore and a CI workflow."""

import json
import platform
import tomllib
from collections.abc import Iterator
from contextlib import suppress
from importlib import metadata
from string import Template

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from heliosynth import __version__
from heliosynth._bundle import bundled
from heliosynth._plugins import ENTRY_POINT_GROUP

REQUIREMENTS_FILE = "requirements.txt"
CI_FILE = ".github/workflows/study.yml"


def scaffold() -> dict[str, str]:
    """Return the text of each file, by its path in the study's folder."""
    python = ".".join(platform.python_version_tuple()[:2])
    templates = bundled("workflow/templates")
    ci = Template((templates / "study.yml").read_text(encoding="utf-8"))
    return {
        REQUIREMENTS_FILE: _requirements(python),
        ".gitignore": (templates / "gitignore").read_text(encoding="utf-8"),
        CI_FILE: ci.safe_substitute(python=python),
    }


def _requirements(python: str) -> str:
    """Return the installed version of heliosynth, of its plug-ins, and of all that they need."""
    plugins = (point.dist for point in metadata.entry_points(group=ENTRY_POINT_GROUP))
    wanted = [*_own_requirements(), *(Requirement(dist.name) for dist in plugins if dist)]
    versions, seen = {}, {("heliosynth", "")}
    while wanted:
        requirement = wanted.pop()
        name = canonicalize_name(requirement.name)
        for extra in {(name, x) for x in ("", *requirement.extras)} - seen:
            seen.add(extra)
            with suppress(metadata.PackageNotFoundError):  # Conda may install it by another name.
                package = metadata.distribution(name)
                # A local label, as in 1.2+cpu, names a build that no index offers.
                versions[name] = package.version.partition("+")[0]
                wanted += _needed(package.requires or [], extra[1])
    lines = [
        f"# The packages with which this study is built, on Python {python}.",
        *_heliosynth_lines(),
        *(f"{name}=={version}" for name, version in sorted(versions.items())),
    ]
    return "\n".join(lines) + "\n"


def _own_requirements() -> Iterator[Requirement]:
    # In a checkout, the installed metadata may be older than the project's file, or absent.
    project = bundled("pyproject.toml")
    if project.is_file():
        return _needed(tomllib.loads(project.read_text("utf-8"))["project"]["dependencies"], "")
    return _needed(metadata.requires("heliosynth") or [], "")


def _needed(lines: list[str], extra: str) -> Iterator[Requirement]:
    for requirement in map(Requirement, lines):
        if requirement.marker is None or requirement.marker.evaluate({"extra": extra}):
            yield requirement


def _heliosynth_lines() -> list[str]:
    """Name heliosynth by its repository and commit, if it was installed from there."""
    with suppress(metadata.PackageNotFoundError, ValueError, LookupError):
        origin = json.loads(metadata.distribution("heliosynth").read_text("direct_url.json") or "")
        source = origin["vcs_info"]
        if not origin["url"].startswith("file:"):
            return [f"heliosynth @ {source['vcs']}+{origin['url']}@{source['commit_id']}"]
    return [
        "# If your package index does not offer heliosynth, put its wheel into wheels/. Build it",
        "# with `pip wheel --no-deps --wheel-dir wheels PATH/TO/heliosynth`, and install with",
        "# `pip install --find-links wheels -r requirements.txt`.",
        f"heliosynth=={__version__}",
    ]
