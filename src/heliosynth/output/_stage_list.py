"""The shipped stages, for code that runs outside Snakemake.

The rules declare the stages. ``docs/reference.py`` copies what they declare into the two files
that are read here. The workflow itself reads neither.
"""

import json
import tomllib
from dataclasses import dataclass
from typing import Literal

from heliosynth._bundle import bundled


@dataclass(frozen=True)
class Stage:
    """A stage of a study: a rule of the workflow, and the folder that it fills.

    Attributes:
        name: The name of its rule and its folder.
        scope: "record" for a station with a record, "station" for any station, "source" for one
            whose satellite series is fetched, "pair" for one with such a series beside its own
            record, or "study".
        essential: Later stages cannot do without it, so the config cannot skip it.
        gathered: The tables that the overview joins across stations.
        needed_by: If only these later stages need it, it can be skipped together with them.
    """

    name: str
    scope: Literal["record", "station", "source", "pair", "study"]
    essential: bool
    gathered: tuple[str, ...]
    needed_by: tuple[str, ...]

    @property
    def title(self) -> str:
        """The stage's heading in the report."""
        from heliosynth.output._from_report import stage_title

        return stage_title(self.name)


def _read_stages() -> dict[str, Stage]:
    listed = json.loads(bundled("workflow/schemas/stages.json").read_text(encoding="utf-8"))
    return {
        name: Stage(
            name, one["scope"], one["essential"], tuple(one["gathered"]), tuple(one["needed_by"])
        )
        for name, one in listed.items()
    }


def table_columns() -> dict[str, dict[str, str]]:
    """Return the columns of each table, by stage and table."""
    return tomllib.loads(bundled("workflow/schemas/tables.toml").read_text(encoding="utf-8"))


# In the order of the report.
STAGES = _read_stages()
