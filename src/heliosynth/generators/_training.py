"""What the models that learn from many stations share: which stations count, and the model file.

The file has a line for each station, so a model can be rebuilt without any of them.
"""

import json
from collections.abc import Callable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

from heliosynth._errors import NotEnoughData, check_format_version

if TYPE_CHECKING:
    from heliosynth.quality import StationDays, ValidatedRecord

_Learned = TypeVar("_Learned")
_Record = TypeVar("_Record", bound="StationDays | ValidatedRecord")


def measured_records(
    stations: Iterable[str], read: Callable[[str], _Record], left_out: dict[str, str]
) -> Iterator[tuple[str, _Record]]:
    """Yield the label and the record of each station that measured it, and note why others do not.

    A typical year is chosen to be ordinary, and its months come from different years.
    """
    from heliosynth.quality import NOT_MEASURED

    for station in stations:
        try:
            record = read(station)
        except NotEnoughData as error:
            left_out[station] = str(error)
            continue
        if record.satellite:
            left_out[station] = NOT_MEASURED
        elif record.typical_year:
            left_out[station] = "A typical year is not a record."
        else:
            yield station, record


def learn_from_each(
    records: Iterable[tuple[Any, ...]], learn: Callable[..., _Learned], left_out: dict[str, str]
) -> list[_Learned]:
    """Return what is learned from the data after each label, and note why some were too few."""
    learned = []
    for label, *data in records:
        try:
            learned.append(learn(*data))
        except NotEnoughData as error:
            left_out[label] = str(error)
    return learned


def dump_stations(entries: Iterable[dict[str, Any]], version: int, about: str) -> str:
    """Return the text of a trained model."""
    lines = ",\n".join(json.dumps(e, ensure_ascii=False, separators=(",", ":")) for e in entries)
    head = f'"format_version": {version},\n"about": {json.dumps(about)}'
    return f'{{\n{head},\n"stations": [\n{lines}\n]\n}}\n'


def load_stations(text: str, newest_version: int, name: str) -> list[dict[str, Any]]:
    """Return the entries of a trained model, unless its format is too new."""
    document = json.loads(text)
    check_format_version(name, document["format_version"], newest_version)
    return document["stations"]
