"""Run Python beside the lowest versions that pyproject.toml allows.

    python .ci/with_lowest.py -m pytest tests/solar

pip cannot choose the lowest versions, so uv builds the environment, which ends with the command.
"""

import ast
import json
import os
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
REQUIREMENTS = [
    Requirement(line) for line in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]
]
UV = [sys.executable, "-m", "uv", "--no-config", "--quiet"]
# uv reads none of pip's settings. Its variable for each, and what separates several values.
UV_VARIABLES = {
    "index-url": ("UV_DEFAULT_INDEX", " "),
    "extra-index-url": ("UV_INDEX", " "),
    "find-links": ("UV_FIND_LINKS", ","),
    "trusted-host": ("UV_INSECURE_HOST", " "),
    "constraint": ("UV_CONSTRAINT", " "),
    "cert": ("SSL_CERT_FILE", " "),
    "client-cert": ("SSL_CLIENT_CERT", " "),
    "proxy": ("ALL_PROXY", " "),
    "default-timeout": ("UV_HTTP_TIMEOUT", " "),
}


def pip_settings() -> dict[str, str]:
    """Return the settings that `pip install` would use, from its files and variables."""
    listed = subprocess.check_output([sys.executable, "-m", "pip", "config", "list"], text=True)
    pairs = [line.split("=", 1) for line in listed.splitlines() if "=" in line]
    return {
        key.removeprefix(section): ast.literal_eval(value)
        for section in ("global.", "install.", ":env:.")
        for key, value in pairs
        if key.startswith(section)
    }


def install_lowest(python: Path) -> None:
    """Install the project and its tests' needs, from wherever pip would."""
    settings = pip_settings()
    variables = {
        variable: separator.join(settings[key].split())
        for key, (variable, separator) in UV_VARIABLES.items()
        if settings.get(key)
    }
    options = ["--resolution=lowest-direct", "--index-strategy=unsafe-best-match"]
    options += ["--no-index"] * (settings.get("no-index", "").lower() in ("1", "true", "yes", "on"))
    # On a newer Python, take the lowest version that has a wheel for it.
    options += [f"--only-binary={requirement.name}" for requirement in REQUIREMENTS]
    subprocess.run(
        [*UV, "pip", "install", f"--python={python}", *options, "--editable", ".[test]"],
        cwd=ROOT,
        env=os.environ | variables,
        check=True,
    )


def untested_bounds(python: Path) -> list[str]:
    """Return the requirements for which a version above the bound had to be installed."""
    listed = subprocess.check_output([*UV, "pip", "list", f"--python={python}", "--format=json"])
    installed = {canonicalize_name(row["name"]): row["version"] for row in json.loads(listed)}
    return [
        f"{requirement} got {version}"
        for requirement in REQUIREMENTS
        for bound in requirement.specifier
        if bound.operator == ">="
        and Version(Version(version := installed[canonicalize_name(requirement.name)]).base_version)
        != Version(bound.version)
    ]


def main() -> int | str:
    with tempfile.TemporaryDirectory(prefix="heliosynth-lowest-") as folder:
        python = Path(folder, "bin", "python")
        subprocess.run([*UV, "venv", f"--python={sys.executable}", folder], check=True)
        install_lowest(python)
        oldest_python = PROJECT["requires-python"] == ">={}.{}".format(*sys.version_info)
        if oldest_python and (untested := untested_bounds(python)):
            return f"Raise these bounds, as nothing lower can be installed: {'; '.join(untested)}"
        # Without cached bytecode, each process that a test starts would compile its imports anew.
        environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "NUMBA_CACHE_DIR": folder}
        return subprocess.call([python, *sys.argv[1:]], env=environment)


if __name__ == "__main__":
    sys.exit(main())
