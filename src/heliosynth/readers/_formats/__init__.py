"""One function a format, and one module a family of formats.

The function returns None if a document is not of its format, and otherwise a ``Part``. Each is
asked about every file, so it imports pvlib only once it knows the file for its own.
"""

from heliosynth._errors import warn
from heliosynth._setting_names import named
from heliosynth.readers._formats import (
    canada,
    dssat,
    europe,
    inmet,
    japan,
    midas,
    months_across,
    networks,
    plain,
    reanalysis,
    satellite,
    simulation,
    tmy,
    united_states,
)
from heliosynth.readers._formats.origin import estimated_by
from heliosynth.readers._formats.plug_in import InputFile
from heliosynth.readers._formats.registry import PLAIN_TABLE, Format, formats, register
from heliosynth.readers._part import VARIABLES, Part
from heliosynth.readers._settings import ReadOptions, parse_columns
from heliosynth.readers._tables.document import Document
from heliosynth.readers._tables.json_text import unknown_json

# They are tried in this order. A format that may hold either measurements or estimates is not
# marked as a satellite's here, but asks ``product_in`` about its header.
_SHIPPED = (
    Format("INMET spreadsheet", inmet.read_inmet_wide),
    Format("INMET", inmet.read_inmet),
    Format("SolarAnywhere", satellite.read_solaranywhere, satellite=True),
    Format("TMY3", tmy.read_tmy3),
    Format("TMY2", tmy.read_tmy2),
    Format("EPW", tmy.read_epw),
    Format("NSRDB", simulation.read_nsrdb, satellite=True),
    Format("SAM CSV", simulation.read_sam),
    Format("PVWatts", simulation.read_pvwatts),
    Format("Meteonorm", simulation.read_meteonorm),
    Format("PVGIS", satellite.read_pvgis, satellite=True),
    Format("CAMS", satellite.read_cams, satellite=True),
    Format("NASA POWER", reanalysis.read_nasa_power, satellite=True),
    Format("BSRN archive", networks.read_bsrn),
    Format("PANGAEA", networks.read_pangaea),
    Format("SURFRAD", networks.read_surfrad),
    Format("Campbell TOA5", plain.read_toa5),
    Format("KNMI", europe.read_knmi),
    Format("DWD", europe.read_dwd),
    Format("Met Éireann", europe.read_met_eireann),
    Format("MeteoSwiss", europe.read_meteoswiss),
    Format("ECA&D", europe.read_ecad),
    Format("JMA", japan.read_jma),
    Format("CWEEDS", canada.read_cweeds),
    Format("MIDAS", midas.read_midas),
    Format("DSSAT", dssat.read_dssat),
    Format("USCRN", united_states.read_uscrn),
    Format("SRML", united_states.read_srml),
    Format("SONDA", networks.read_sonda),
    Format("table of months", months_across.read_months_across),
    Format("NASA POWER", reanalysis.read_nasa_power_json, "json", satellite=True),
    Format("Open-Meteo", reanalysis.read_open_meteo_json, "json", satellite=True),
    Format("PVGIS", satellite.read_pvgis_json, "json", satellite=True),
    Format("PVWatts", simulation.read_pvwatts_json, "json"),
)
for _format in _SHIPPED:
    register(_format)


def read_plug_in_part(name: str, data: bytes, options: ReadOptions) -> Part | None:
    """Read a file by the first plug-in's format that recognises it, if there is one."""
    return _first_part(formats("file"), InputFile(name, data), options)


def read_part(document: Document) -> Part:
    """Read a document by the shipped format that recognises it, or else as a plain table."""
    candidates = formats("text" if document.json is None else "json")
    if (part := _first_part(candidates, document, document.options)) is not None:
        return part
    if document.json is not None:
        raise unknown_json(document.name, document.json, [one.name for one in candidates])
    part = plain.read_plain(document)
    part.note("format", PLAIN_TABLE, "guessed")
    return part


def _first_part(
    candidates: list[Format], content: InputFile | Document, options: ReadOptions
) -> Part | None:
    for candidate in candidates:
        if (part := candidate.read(content)) is not None:
            part.note("format", candidate.name, "stated")
            _check_choices_used(part, options, candidate.name)
            return estimated_by(part, candidate.name if candidate.satellite else None)
    return None


def _check_choices_used(part: Part, options: ReadOptions, format_name: str) -> None:
    chosen = [name for name in parse_columns(options.columns) if name in VARIABLES]
    unused = [name for name in chosen if part.reading.get(name, ("", ""))[1] != "given"]
    if unused and len(part):
        warn(
            f"{part.name} is read as {format_name}, and {named('columns')} has no effect "
            f"on its {' and '.join(unused)}."
        )
