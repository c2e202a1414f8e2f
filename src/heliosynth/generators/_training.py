"""What the two trained models share: a file with a line a station, and who is a neighbour.

As each station is held apart, a model can be rebuilt without any of them.
"""

import json
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from heliosynth._errors import NotEnoughData, check_format_version

_Learned = TypeVar("_Learned")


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
