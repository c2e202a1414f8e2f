"""The options of every command that validates a station's record."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth._errors import NotEnoughData, warn, warnings_about

if TYPE_CHECKING:
    import pandas as pd

    from heliosynth import Record
    from heliosynth.quality import QualitySettings, ValidatedRecord

_MOST_EVENTS_SHOWN = 12
_NOTABLE_DAYS = 30


@dataclass(frozen=True)
class Checking:
    """What to do about faults of the sensor and the clock."""

    health: Annotated[
        bool,
        typer.Option(
            help="Look for faults of the sensor and the clock, and leave out the sure ones."
        ),
    ] = True
    correct: Annotated[
        bool, typer.Option("--correct", help="Undo the faults whose size is known, and use them.")
    ] = False

    def settings(self) -> "QualitySettings":
        from heliosynth.quality import QualitySettings

        return QualitySettings(check_health=self.health, correct=self.correct)

    def validate_neighbours(
        self, neighbours: Iterable["Record"]
    ) -> Iterator[tuple[str, "ValidatedRecord"]]:
        """Yield each neighbour's name and its validated record, one at a time."""
        from heliosynth.quality import validate_record

        for other in neighbours:
            name = other.site.name or min(other.sources)
            with warnings_about(f"Neighbour {name}"):
                validated = validate_record(other, self.settings())
            yield name, validated

    def validate(self, record: "Record", neighbours: Sequence["Record"] = ()) -> "ValidatedRecord":
        """Validate a record, and tell the user of its faults."""
        from heliosynth.quality import validate_record

        validated = validate_record(record, self.settings(), neighbours)
        for sentence in validated.event_sentences(_MOST_EVENTS_SHOWN):
            warn(sentence)
        lost = validated.events.query("status in ['excluded', 'hours excluded']")
        if lost["days"].sum() > _NOTABLE_DAYS or (validated.frame["suspect"] != "").mean() > 0.1:
            sizes = lost.query("cause not in ['shading', 'raised zero']")  # no factor undoes these
            sized = sizes[["size_pct", "offset_minutes"]].notna().any(axis=None)
            can_undo = sized and not self.correct
            undo = " To undo the faults whose size is known, give --correct." if can_undo else ""
            warn(f"To take suspect values as they are, give --no-health.{undo}")
        return validated


def warn_of_biased_gaps(
    validated: "ValidatedRecord", neighbours: Iterable[tuple[str, "ValidatedRecord"]]
) -> None:
    """Warn if the neighbours show that the missing days are duller or brighter than the others."""
    from heliosynth.filling import check_gaps

    with suppress(NotEnoughData):
        check_gaps(validated, ((f"the neighbour {name}", other) for name, other in neighbours))


def with_origin(table: "pd.DataFrame", validated: "ValidatedRecord") -> "pd.DataFrame":
    """Label a satellite's rows, so that they do not pass for measured when they are read again."""
    source = "reanalysis" if validated.reanalysis else "satellite"
    return table.assign(source=source) if validated.satellite else table
