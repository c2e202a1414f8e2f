"""The sheets of a workbook that the user's choice of columns is meant for."""

from collections.abc import Callable, Iterable

from heliosynth._errors import InputError
from heliosynth._setting_names import named
from heliosynth.readers._columns.vocabulary import names_radiation
from heliosynth.readers._part import Part
from heliosynth.readers._tables.decoding import Unrecognised
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.table import MissingColumn


def read_documents(
    documents: Iterable[Document], read: Callable[[Document], Part]
) -> tuple[list[Part], list[Unrecognised]]:
    """Return a part for each of a file's sheets that holds a record, and why the others do not."""
    parts: list[Part] = []
    refusals: list[Unrecognised] = []
    misfits: list[InputError] = []
    for document in documents:
        try:
            parts.append(read(document))
        except Unrecognised as error:
            refusals.append(error)
        except MissingColumn as error:
            misfits.append(error)
    if misfits and not parts:
        raise misfits[0]
    refusals += [Unrecognised(error.problem) for error in misfits]
    kept = _of_one_quantity(parts)
    refusals += [
        Unrecognised(f"{part.name} has '{part.reading['ghi'][0]}' in the radiation's place.")
        for part in parts
        if not any(part is other for other in kept)
    ]
    return kept, refusals


def _of_one_quantity(parts: list[Part]) -> list[Part]:
    """Leave out the sheets in which a column that was chosen by number holds something else."""
    titles = [part.reading.get("ghi", ("", ""))[0] for part in parts]
    chosen = {title for part, title in zip(parts, titles, strict=True) if title and _is_given(part)}
    if len({title.casefold() for title in chosen}) < 2:
        return parts
    if not (fitting := set(filter(names_radiation, chosen))):
        raise InputError(
            f"The column that {named('columns')} names is {' or '.join(map(repr, sorted(chosen)))}"
            f", depending on the sheet, as in {parts[0].name}.",
            ["columns"],
            cure="Name it by its title. The sheets that lack it are then passed over.",
        )
    return [
        part for part, title in zip(parts, titles, strict=True) if title not in chosen - fitting
    ]


def _is_given(part: Part) -> bool:
    return part.reading["ghi"][1] == "given"
