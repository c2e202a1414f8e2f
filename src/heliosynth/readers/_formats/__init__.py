"""One function a format, and one module a family of formats.

The function returns None if a document is not of its format, and otherwise a ``Part``. Each is
asked about every file, so it imports pvlib only once it knows the file for its own.
"""

from heliosynth._errors import warn
from heliosynth.readers._formats import (
    dssat,
    europe,
    inmet,
    japan,
    networks,
    plain,
    reanalysis,
    satellite,
    simulation,
    tmy,
    united_states,
)
from heliosynth.readers._formats.origin import estimated_by
from heliosynth.readers._part import VARIABLES, Part
from heliosynth.readers._settings import option_hint, parse_columns
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.json_text import unknown_json

_JSON_FORMATS = {
    "NASA POWER": reanalysis.read_nasa_power_json,
    "Open-Meteo": reanalysis.read_open_meteo_json,
    "PVGIS": satellite.read_pvgis_json,
    "PVWatts": simulation.read_pvwatts_json,
}
# Asked in this order. What none of them knows is read as a plain table.
FORMATS = {
    "INMET spreadsheet": inmet.read_inmet_wide,
    "INMET": inmet.read_inmet,
    "SolarAnywhere": satellite.read_solaranywhere,
    "TMY3": tmy.read_tmy3,
    "TMY2": tmy.read_tmy2,
    "EPW": tmy.read_epw,
    "NSRDB": simulation.read_nsrdb,
    "SAM CSV": simulation.read_sam,
    "PVWatts": simulation.read_pvwatts,
    "Meteonorm": simulation.read_meteonorm,
    "PVGIS": satellite.read_pvgis,
    "CAMS": satellite.read_cams,
    "NASA POWER": reanalysis.read_nasa_power,
    "BSRN archive": networks.read_bsrn,
    "PANGAEA": networks.read_pangaea,
    "SURFRAD": networks.read_surfrad,
    "Campbell TOA5": plain.read_toa5,
    "KNMI": europe.read_knmi,
    "DWD": europe.read_dwd,
    "Met Éireann": europe.read_met_eireann,
    "MeteoSwiss": europe.read_meteoswiss,
    "ECA&D": europe.read_ecad,
    "JMA": japan.read_jma,
    "DSSAT": dssat.read_dssat,
    "USCRN": united_states.read_uscrn,
    "SRML": united_states.read_srml,
    "SONDA": networks.read_sonda,
}
# These hold nothing but estimates. Formats that may hold either ask ``product_in`` their header.
_SATELLITE_FORMATS = ("NASA POWER", "Open-Meteo", "PVGIS", "SolarAnywhere", "NSRDB", "CAMS")


def read_part(document: Document) -> Part:
    """Recognise a document's format and read it."""
    for name, read in (FORMATS if document.json is None else _JSON_FORMATS).items():
        if (part := read(document)) is not None:
            part.note("format", name, "stated")
            _check_choices_used(document, part, name)
            return estimated_by(part, name if name in _SATELLITE_FORMATS else None)
    if document.json is not None:
        raise unknown_json(document.name, document.json, list(_JSON_FORMATS))
    part = plain.read_plain(document)
    part.note("format", "plain table", "guessed")
    return part


def _check_choices_used(document: Document, part: Part, format_name: str) -> None:
    chosen = [name for name in parse_columns(document.options.columns) if name in VARIABLES]
    unused = [name for name in chosen if part.reading.get(name, ("", ""))[1] != "given"]
    if unused and len(part):
        warn(
            f"{document.name} is read as {format_name}, and {option_hint('columns')} has no effect "
            f"on its {' and '.join(unused)}."
        )
