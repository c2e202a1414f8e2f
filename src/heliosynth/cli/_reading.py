"""The argument and options of every command that reads station files."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from heliosynth import InputError
from heliosynth._errors import refusal_reason
from heliosynth._setting_names import named

if TYPE_CHECKING:
    from heliosynth import Record
    from heliosynth.readers import ReadOptions

Files = Annotated[
    list[Path],
    typer.Argument(metavar="FILE...", help="One station's files, folders or zips, in any format."),
]
_FIELD_OF_FLAG = {
    "lat": "latitude",
    "lon": "longitude",
    "elevation": "elevation_m",
    "station": "inmet_code",
}


@dataclass(frozen=True)
class Reading:
    """What the files may not say about themselves."""

    lat: Annotated[float | None, typer.Option(help="Latitude in degrees, north positive.")] = None
    lon: Annotated[float | None, typer.Option(help="Longitude in degrees, east positive.")] = None
    elevation: Annotated[float | None, typer.Option(help="Metres above sea level.")] = None
    station: Annotated[
        str | None, typer.Option(help="The station to take from files of several, such as A801.")
    ] = None
    unit: Annotated[
        str | None,
        typer.Option(help="Unit of radiation: W/m2, Wh/m2, kWh/m2, kJ/m2, MJ/m2, J/cm2, langley."),
    ] = None
    time_zone: Annotated[
        str | None, typer.Option(help="Clock of the time stamps: UTC, -3 or America/Sao_Paulo.")
    ] = None
    stamp: Annotated[
        str | None, typer.Option(help="What a time stamp marks: its interval's end, start, middle.")
    ] = None
    date_order: Annotated[
        str | None, typer.Option(help="How to read 01/02/03: dmy, mdy or ymd.")
    ] = None
    columns: Annotated[
        str | None, typer.Option(help="Columns by name or number, such as ghi=Rs,date=Fecha.")
    ] = None

    def read(self, files: list[Path]) -> "Record":
        from heliosynth.readers import read_record

        return read_record(files, self.options())

    def options(self) -> "ReadOptions":
        from pydantic import ValidationError

        from heliosynth.readers import ReadOptions

        fields = {_FIELD_OF_FLAG.get(flag, flag): value for flag, value in asdict(self).items()}
        try:
            return ReadOptions(**fields)
        except ValidationError as error:
            problem = error.errors()[0]
            field = str(problem["loc"][0])
            reason = refusal_reason(problem)
            given = named(field, problem["input"])
            stop = "" if reason.endswith((".", "?")) else "."
            raise InputError(f"{given} is not valid: {reason}{stop}", [field]) from None
