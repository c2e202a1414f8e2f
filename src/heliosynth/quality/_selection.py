"""Which days a model is fitted to, which are the reference, and which stations may be used."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, Protocol, TypeVar

from heliosynth import NotEnoughData
from heliosynth._short_repr import short_repr
from heliosynth.quality._station_days import NOT_MEASURED, StationDays

if TYPE_CHECKING:
    import pandas as pd


class _HasOrigin(Protocol):
    @property
    def satellite(self) -> bool: ...


_Station = TypeVar("_Station", bound=_HasOrigin)


@short_repr
@dataclass(frozen=True)
class StationChoice(Generic[_Station]):
    """The stations that are used, and why the others are not.

    Attributes:
        used: The stations that are used, by label and in the order given.
        left_out: The reason for each of the others, by label.
    """

    used: dict[str, _Station]
    left_out: dict[str, str]

    @property
    def satellites(self) -> list[str]:
        """The labels of the stations that are used although they are a satellite's series."""
        return [label for label, station in self.used.items() if station.satellite]


def fitting_days(
    own: StationDays | None, adapted: StationDays | None = None, *, reason: str = ""
) -> StationDays:
    """Choose the days to which a station's models are fitted.

    An adapted series comes first, because it holds the measured days and many more years.

    Args:
        own: The days of the station's own record, if it has any.
        adapted: The days that ``adapt_station`` gave, if it gave any.
        reason: Why the station has no days of its own. It becomes the error's message.

    Returns:
        ``adapted`` if there is one, and otherwise ``own``.

    Raises:
        NotEnoughData: The station has neither.
    """
    days = adapted or own
    if days is None:
        raise NotEnoughData(reason or "The station has no daily values to fit a model to.")
    return days


def measured_reference(own: StationDays | None) -> "pd.DataFrame | None":
    """Choose the days against which a station's synthetic series are judged.

    Args:
        own: The days of the station's own record, if it has any.

    Returns:
        The daily table with gaps in place of its filled days. It is None if the station has no
        days, or only a satellite's.
    """
    return None if own is None or own.satellite else own.measured()


def measured_stations(stations: Mapping[str, _Station]) -> StationChoice[_Station]:
    """Choose the stations that were measured on the ground, as for pooling or scoring.

    Args:
        stations: By label, anything with the attribute ``satellite``, such as a ``Record``, a
            ``ValidatedRecord`` or ``StationDays``.

    Returns:
        The measured stations, and the reason for leaving out each satellite's series.
    """
    used = {label: station for label, station in stations.items() if not station.satellite}
    return StationChoice(used, {label: NOT_MEASURED for label in stations if label not in used})


def choose_neighbours(
    candidates: Mapping[str, _Station], *, named: bool
) -> StationChoice[_Station]:
    """Choose the neighbours that help to validate a station and to fill its gaps.

    A satellite's series is no independent sensor, so it is used only if the user named it.

    Args:
        candidates: The stations nearby, as for ``measured_stations``.
        named: The user named these neighbours. Otherwise they were found by distance.

    Returns:
        The neighbours to use, and the reason for leaving out each of the others.
    """
    return StationChoice(dict(candidates), {}) if named else measured_stations(candidates)
