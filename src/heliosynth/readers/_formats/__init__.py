"""One module a format.

A module's ``read(document)`` returns None if the content is not of its format, and otherwise
a ``Part``. A new format is one module and one line in ``FORMATS``.
"""

from importlib import import_module

from heliosynth.readers._document import Document
from heliosynth.readers._formats import _plain
from heliosynth.readers._part import Part

# Asked in this order. What none of them knows is read as a plain table.
FORMATS = (
    "_inmet_wide",
    "_inmet",
    "_tmy3",
    "_tmy2",
    "_epw",
    "_nsrdb",
    "_pvgis",
    "_nasa_power",
    "_bsrn",
    "_pangaea",
    "_surfrad",
    "_toa5",
    "_knmi",
    "_dwd",
    "_met_eireann",
    "_meteoswiss",
    "_dssat",
    "_sonda",
)


def read_part(document: Document) -> Part:
    """Recognise a document's format and read it."""
    for name in FORMATS:
        part: Part | None = import_module(f"{__name__}.{name}").read(document)
        if part is not None:
            return part
    return _plain.read(document)
