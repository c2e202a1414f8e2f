"""The stages that the rules declare, and which of them each station gets."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from heliosynth._errors import InputError, did_you_mean
from heliosynth._workflow.plan import Study

Scope = Literal["record", "station", "source", "pair", "study"]


@dataclass
class Declaration:
    """What a stage's rule says of it, beyond its files. ``Stages.declare`` explains the fields."""

    scope: Scope = "station"
    essential: bool = False
    needed_by: Sequence[str] = ()
    on_request: bool = False
    skipped_with: str = ""
    columns: dict[str, str] = field(default_factory=dict)
    gathered: list[str] = field(default_factory=list)


class Stages:
    """Collects the declarations while Snakemake reads the rules, in the order of the report.

    A station of None stands for the whole study.

    Args:
        study: The config and the stations.
        rules: Snakemake's ``rules``. It knows each rule by its own name, also inside a module.
    """

    def __init__(self, study: Study, rules: Any) -> None:
        self.study, self._rules = study, rules
        self.declared: dict[str, Declaration] = {}
        self._outputs: dict[str, list[str]] = {}
        self._skipped: set[str] | None = None

    def declare(
        self,
        name: str,
        scope: Scope,
        *,
        essential: bool = False,
        needed_by: Sequence[str] = (),
        on_request: bool = False,
        skipped_with: str = "",
    ) -> None:
        """Make the rule of this name a stage.

        Args:
            name: The name of the rule, its script, its folder and its module in the report.
            scope: Who gets it: "station" for every station, "record" for one with a record,
                "source" for one whose satellite series is fetched, "pair" for one with such a
                series beside its own record, or "study".
            essential: The config cannot skip it.
            needed_by: An essential stage can still be skipped together with these.
            on_request: It is built only when it is named as a target.
            skipped_with: A config that skips that stage also skips this one.
        """
        stage = self.declared.setdefault(name, Declaration())
        stage.scope, stage.essential = scope, essential
        stage.needed_by, stage.on_request = needed_by, on_request
        stage.skipped_with = skipped_with
        self._skipped = None

    def table(self, path: str, columns: str, *, gathered: bool = False) -> str:
        """Declare a table of the stage in whose folder it lies, and return its path.

        Args:
            path: The output.
            columns: Those that every station has, as NAME or NAME:TYPE; the default is float64.
                If the data do not allow the table, it is written with these and without rows.
            gathered: The overview joins the table across stations.
        """
        stage = self.declared.setdefault(Path(path).parent.name, Declaration())
        stage.columns[Path(path).stem] = " ".join(columns.split())
        if gathered:
            stage.gathered.append(Path(path).stem)
        return path

    def check(self) -> None:
        """Refuse an incomplete stage or a wrong ``skip``. Call this after the last stage."""
        for name in self.declared:
            if not (self._rules.has(name) and self._rules.has(f"plot_{name}")):
                raise InputError(f"The stage '{name}' needs the rules {name} and plot_{name}.")
            if "retry" not in getattr(self._rules, name).input.keys():  # noqa: SIM118 (no dict)
                raise InputError(f'The rule {name} needs the input retry=retry("{name}").')
        skip, place = self.study.config.skip, f"{self.study.source}, under 'skip'"
        optional = [
            name
            for name, stage in self.declared.items()
            if (stage.needed_by or not stage.essential) and not stage.on_request
        ]
        for name in skip:
            if name not in optional:
                hint = did_you_mean(name, optional)
                raise InputError(f"{place}: '{name}' is not a stage that can be skipped. {hint}")
            if kept := [later for later in self.declared[name].needed_by if later not in skip]:
                raise InputError(
                    f"{place}: '{name}' can be skipped only with {' and '.join(kept)}."
                )
        self._skipped = None

    def is_skipped(self, stage: str) -> bool:
        """Say whether the config skips a stage, and no stage that is kept always needs it."""
        if self._skipped is None:
            skip = set(self.study.config.skip)
            skip |= {name for name, stage in self.declared.items() if stage.skipped_with in skip}
            kept = [name for name in self.declared if name not in skip and self._rules.has(name)]
            inputs = (path for name in kept for path in getattr(self._rules, name).input)
            self._skipped = skip - {Path(p).parent.name for p in inputs if isinstance(p, str)}
        return stage in self._skipped

    def is_planned(self, stage: str, station: str | None = None) -> bool:
        return self.is_possible(stage, station) and not self.is_skipped(stage)

    def is_possible(self, stage: str, station: str | None) -> bool:
        """Say whether a station has the input that a stage needs."""
        if not self._concerns(stage, station):
            return False
        needs_record = self.declared[stage].scope == "record"
        return not (station and needs_record) or self.study.stations[str(station)].has_record

    def planned(self, station: str | None = None) -> list[str]:
        """Return the stages that ``all`` builds for a station, or for the whole study."""
        return [
            name
            for name, stage in self.declared.items()
            if self.is_planned(name, station) and not stage.on_request
        ]

    def places(self) -> Iterator[tuple[str, str | None]]:
        """Yield each stage and station that the study can build, also those on request."""
        for station in (*self.study.stations, None):
            yield from ((name, station) for name in self.declared if self.is_planned(name, station))

    def folder(self, stage: str, station: str | None = None) -> Path:
        return self.study.results / (f"stations/{station}" if station else "study") / stage

    def outputs(self, rule: str, station: str | None = None) -> list[str]:
        """Return all that a rule writes for a station."""
        if rule not in self._outputs:
            self._outputs[rule] = [str(path) for path in getattr(self._rules, rule).output]
        return [path.replace("{station}", str(station)) for path in self._outputs[rule]]

    def files(self, stage: str, station: str | None = None) -> list[str]:
        """Return every file of a stage's folder: tables, models, facts, figures and summary."""
        return self.outputs(stage, station) + self.outputs(f"plot_{stage}", station)

    def figures(self, stage: str) -> list[str]:
        """Return the names of a stage's figures."""
        return [Path(path).stem for path in self.outputs(f"plot_{stage}") if path.endswith(".png")]

    def outline_entry(self, station: str) -> dict[str, Any]:
        """Return a station's labels, and the reason for each stage that it does not get."""
        row = self.study.stations[station]
        concerned = (stage for stage in self.declared if self._concerns(stage, station))
        reasons = {stage: self._reason_left_out(stage, station) for stage in concerned}
        return {
            "station": row.station,
            "name": row.name,
            "not_planned": {stage: reason for stage, reason in reasons.items() if reason},
        }

    def _concerns(self, stage: str, station: str | None) -> bool:
        """Say whether a reader would miss the stage. Nobody misses one that no row asks for."""
        scope = self.declared[stage].scope
        if station is None or scope == "study":
            return station is None and scope == "study"
        row = self.study.stations[station]
        asked = {
            "source": bool(row.source),
            "pair": row.has_own_record and row.has_satellite_series,
        }
        return asked.get(scope, True)

    def _reason_left_out(self, stage: str, station: str | None) -> str | None:
        if self.is_skipped(stage):
            return "The config skips it."
        if not self.is_possible(stage, station):
            return "The station has twelve monthly means and no record."
        return None
