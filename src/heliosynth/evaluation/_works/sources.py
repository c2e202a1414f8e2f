"""The stations and the stored tables that one work is rebuilt from."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from heliosynth import NotEnoughData
from heliosynth._short_repr import short_repr
from heliosynth.evaluation._settings import ReplicationSettings

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class WorkStation:
    """A station on which a work is repeated.

    Attributes:
        label: Its label in the station sheet.
        folder: The name of its results folder, which is safe in a file's name.
        name: Its name in the report.
        place: The author's place that it is, such as "Patos"; empty for any other station.
    """

    label: str
    folder: str
    name: str
    place: str = ""


@short_repr
@dataclass(frozen=True)
class WorkSources:
    """All that the tables and figures of one work may be made from. ``open_work`` makes it.

    Attributes:
        work: One of macagnan, alvarez, carvalho, adaro and souza.
        candidates: The stations that the work was given, whether or not they are measured.
        named: The config chose those stations. Otherwise they are the first of the sheet, and
            the work picks the ones that suit it.
        open_stage: Returns a stage's ``StageTables``, given its name and the station, which is
            None for a stage of the whole study.
        computed: Returns one of the work's ``work_tables`` by its name, once they are stored.
        seed: The study's seed.
        replication: The years in which the author's own stations are used.
    """

    work: str
    candidates: Sequence[WorkStation]
    named: bool
    open_stage: Callable[[str, WorkStation | None], Any]
    computed: Callable[[str], "pd.DataFrame"]
    seed: int
    replication: ReplicationSettings

    def stage(self, name: str, station: WorkStation | None = None) -> Any:
        """Return a stage's ``StageTables``.

        Args:
            name: The stage's name.
            station: One of ``stations``, or None for a stage of the whole study.

        Raises:
            NotEnoughData: The stage was skipped or left out, or it failed.
        """
        tables = self.open_stage(name, station)
        if tables.reason:
            raise NotEnoughData(tables.reason)
        return tables

    @property
    def refusals(self) -> dict[str, str]:
        """The reason for each candidate that is not a measured record, by its label."""
        reasons = {station.label: self._refusal(station) for station in self.candidates}
        return {label: reason for label, reason in reasons.items() if reason}

    @property
    def stations(self) -> list[WorkStation]:
        """The candidates that are measured records."""
        return [station for station in self.candidates if not self._refusal(station)]

    def require_stations(self) -> list[WorkStation]:
        """Return ``stations``.

        Raises:
            NotEnoughData: There is none.
        """
        if not self.stations:
            raise NotEnoughData(
                "This needs a measured record. Name a station that has one in the config key "
                f"works.{self.work}_stations."
            )
        return self.stations

    def _refusal(self, station: WorkStation) -> str:
        try:
            tables = self.stage("aggregate", station)
        except NotEnoughData as error:
            # A record without a usable day still has hours and wind, for the works that read them.
            try:
                tables = self.stage("validate", station)
            except NotEnoughData:
                return str(error)
        if tables.satellite:
            return "Its days are a satellite's estimates, not measurements."
        if tables.typical_year:
            return "It is a typical year, which is assembled and partly modelled."
        return ""
