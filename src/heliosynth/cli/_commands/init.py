"""``heliosynth init``"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from heliosynth import InputError
from heliosynth._bundle import bundled

_EXAMPLES = ("config.yaml", "stations.tsv", "brazil.yaml", "brazil_stations.tsv")
# This hint for editors points into the repository.
_SCHEMA_HINT = "# yaml-language-server"


def init(folder: Annotated[Path, typer.Argument(help="The study's folder.")]) -> None:
    """Start a study folder with the example config and station sheet."""
    from heliosynth.output import write_text

    target = folder / "config"
    for name in _EXAMPLES:
        if (target / name).exists():
            raise InputError(f"{target / name} exists and is left as it is. Name a new folder.")
    for name in _EXAMPLES:
        lines = (bundled("config") / name).read_text(encoding="utf-8").splitlines(keepends=True)
        write_text(target / name, "".join(x for x in lines if not x.startswith(_SCHEMA_HINT)))
    print(
        f"Started a study in {folder}. Put your stations into {target / 'stations.tsv'}, "
        "then call `heliosynth run` in the study's folder.",
        file=sys.stderr,
    )
