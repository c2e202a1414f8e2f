"""One function a format, and one module a family of formats.

The function returns None if a document is not of its format, and otherwise a ``Part``. Each is
asked about every file, so it imports pvlib only once it knows the file for its own.
"""

from heliosynth.readers._formats import dssat, europe, inmet, networks, plain, satellite, tmy
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document

# Asked in this order. What none of them knows is read as a plain table.
FORMATS = (
    inmet.read_inmet_wide,
    inmet.read_inmet,
    tmy.read_tmy3,
    tmy.read_tmy2,
    tmy.read_epw,
    satellite.read_nsrdb,
    satellite.read_pvgis,
    satellite.read_nasa_power,
    networks.read_bsrn,
    networks.read_pangaea,
    networks.read_surfrad,
    plain.read_toa5,
    europe.read_knmi,
    europe.read_dwd,
    europe.read_met_eireann,
    europe.read_meteoswiss,
    dssat.read_dssat,
    networks.read_sonda,
)


def read_part(document: Document) -> Part:
    """Recognise a document's format and read it."""
    for read in FORMATS:
        if (part := read(document)) is not None:
            return part
    return plain.read_plain(document)
