"""One module a format.

A module's ``read(document)`` returns None if the content is not of its format, and otherwise
a ``Part``. Every module is imported for every file, so it imports pvlib only once it knows the file
for its own.
"""

from heliosynth.readers._formats import (
    bsrn,
    dssat,
    dwd,
    epw,
    inmet,
    inmet_wide,
    knmi,
    met_eireann,
    meteoswiss,
    nasa_power,
    nsrdb,
    pangaea,
    plain,
    pvgis,
    sonda,
    surfrad,
    tmy2,
    tmy3,
    toa5,
)
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document

# Asked in this order. What none of them knows is read as a plain table.
FORMATS = (
    inmet_wide.read,
    inmet.read,
    tmy3.read,
    tmy2.read,
    epw.read,
    nsrdb.read,
    pvgis.read,
    nasa_power.read,
    bsrn.read,
    pangaea.read,
    surfrad.read,
    toa5.read,
    knmi.read,
    dwd.read,
    met_eireann.read,
    meteoswiss.read,
    dssat.read,
    sonda.read,
)


def read_part(document: Document) -> Part:
    """Recognise a document's format and read it."""
    for read in FORMATS:
        if (part := read(document)) is not None:
            return part
    return plain.read(document)
