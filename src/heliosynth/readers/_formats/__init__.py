"""One function a format, and one module a family of formats.

The function returns None if a document is not of its format, and otherwise a ``Part``. Each is
asked about every file, so it imports pvlib only once it knows the file for its own.
"""

from heliosynth.readers._formats import dssat, europe, inmet, networks, plain, satellite, tmy
from heliosynth.readers._part import Part
from heliosynth.readers._tables.document import Document

# Asked in this order. What none of them knows is read as a plain table.
FORMATS = {
    "INMET spreadsheet": inmet.read_inmet_wide,
    "INMET": inmet.read_inmet,
    "TMY3": tmy.read_tmy3,
    "TMY2": tmy.read_tmy2,
    "EPW": tmy.read_epw,
    "NSRDB or SAM CSV": satellite.read_nsrdb,
    "PVGIS": satellite.read_pvgis,
    "NASA POWER": satellite.read_nasa_power,
    "BSRN archive": networks.read_bsrn,
    "PANGAEA": networks.read_pangaea,
    "SURFRAD": networks.read_surfrad,
    "Campbell TOA5": plain.read_toa5,
    "KNMI": europe.read_knmi,
    "DWD": europe.read_dwd,
    "Met Éireann": europe.read_met_eireann,
    "MeteoSwiss": europe.read_meteoswiss,
    "DSSAT": dssat.read_dssat,
    "SONDA": networks.read_sonda,
}


def read_part(document: Document) -> Part:
    """Recognise a document's format and read it."""
    for name, read in FORMATS.items():
        if (part := read(document)) is not None:
            part.note("format", name, "stated")
            return part
    part = plain.read_plain(document)
    part.note("format", "plain table", "guessed")
    return part
