"""The station sheet: one row a station."""

import hashlib
import re
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, ValidationError, field_validator, model_validator

from heliosynth import Site
from heliosynth._errors import InputError, did_you_mean, refusal_reason
from heliosynth._typed_numbers import (
    as_one_number,
    has_decimal_comma,
    is_often_thousands,
    refuse_thousands_point,
)
from heliosynth._workflow.overrides import setting_heading, station_keys
from heliosynth._workflow.typed import parse_settings, plain_key, tidy_settings
from heliosynth.readers import SATELLITE_SOURCES, ReadOptions, read_cells

_INMET_CODE = re.compile(r"[A-Za-z]\d{3}")
_SAFE_FOLDER = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,59}")
_YEAR_RANGE = re.compile(r"(\d{4})(?:-(\d{4}))?")
_MEANS = ("monthly_kt", "monthly_ghi_kwh_m2", "monthly_sunshine_h")
_SHORT_HEADINGS = {
    "lat": "latitude",
    "lon": "longitude",
    "file": "files",
    "satellite_file": "satellite_files",
    "neighbors": "neighbours",
}
_NO_VALUE = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")
_IGNORED_HEADINGS = ("notes", "note", "remarks", "comment", "comments")


class StationRow(ReadOptions):
    """A station. It has a record, a satellite's series, both, or twelve monthly means."""

    station: str = Field(min_length=1)
    """A short, unique label. Alone with years, a code such as A801 names an INMET station."""
    name: str = ""
    """The name in figures and in the report; the label by default."""
    files: list[str] = []
    """Files, folders, zips or patterns with *, separated by |."""
    years: list[int] | None = None
    """The years to use, such as `2000 2007-2025`; all in the files by default."""
    neighbours: list[str] | None = None
    """Labels of the stations to use as neighbours, separated by |; the nearest by default."""
    monthly_kt: list[Annotated[float, Field(ge=0, lt=1)]] | None = None
    """Twelve monthly means of daily Kt, from January, separated by spaces."""
    monthly_ghi_kwh_m2: list[Annotated[float, Field(ge=0, le=14)]] | None = None
    """Twelve monthly means of daily irradiation, in kWh/m2 a day."""
    monthly_sunshine_h: list[Annotated[float, Field(ge=0, le=24)]] | None = None
    """Twelve monthly means of sunshine, in hours a day."""
    lag1_autocorrelation: float | None = Field(None, gt=-1, lt=1)
    """Graham's phi for a station without a record."""
    source: str | None = None
    """Fetch a satellite's series from nasa-power or pvgis. A record beside it adapts it."""
    satellite_files: list[str] = []
    """A satellite's series in place of a source, written as `files` is."""
    satellite: bool | None = None
    """yes if `files` or the twelve means are a satellite's; no if they only look like it."""
    satellite_unit: str | None = None
    """As `unit`, for `satellite_files`."""
    satellite_time_zone: str | None = None
    """As `time_zone`, for `satellite_files`."""
    satellite_stamp: Literal["end", "start", "middle"] | None = None
    """As `stamp`, for `satellite_files`."""
    satellite_date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """As `date_order`, for `satellite_files`."""
    satellite_columns: str | None = None
    """As `columns`, for `satellite_files`."""
    satellite_reanalysis: bool | None = None
    """yes if `satellite_files` hold a reanalysis, such as ERA5, and do not say so."""

    _place: str = PrivateAttr("")
    _overrides: dict[str, str] = PrivateAttr({})

    @property
    def place(self) -> str:
        """The sheet and the line, for messages."""
        return self._place

    @property
    def overrides(self) -> dict[str, str]:
        """The cells of the columns SECTION.KEY that are not empty, by heading."""
        return self._overrides

    @property
    def has_record(self) -> bool:
        return self.has_own_record or self.has_satellite_series

    @property
    def has_own_record(self) -> bool:
        return bool(self.files or self.inmet_code)

    @property
    def has_satellite_series(self) -> bool:
        return bool(self.source or self.satellite_files)

    @property
    def may_be_measured(self) -> bool:
        """Whether it has a record that the sheet does not declare a satellite's."""
        return self.has_own_record and not self.satellite

    @property
    def folder(self) -> str:
        """The name of the station's results folder: its label, where that is safe as a path."""
        if _SAFE_FOLDER.fullmatch(self.station):
            return self.station
        digest = hashlib.sha256(self.station.encode()).hexdigest()[:6]
        return f"{plain_key(self.station)[:40] or 'station'}-{digest}"

    @model_validator(mode="before")
    @classmethod
    def _fill_from_label(cls, values: dict[str, Any]) -> dict[str, Any]:
        label = values.get("station") or ""
        implied = {"name": label}
        others = ("files", *_MEANS, *(() if values.get("years") else ("source", "satellite_files")))
        if _INMET_CODE.fullmatch(label) and not any(map(values.get, others)):
            implied["inmet_code"] = label.upper()
        return values | {key: value for key, value in implied.items() if not values.get(key)}

    @field_validator("source")
    @classmethod
    def _known_source(cls, source: str | None) -> str | None:
        name = source and plain_key(source).replace("_", "-")
        if name is not None and name not in SATELLITE_SOURCES:
            raise ValueError(f"there is no such source. {did_you_mean(name, [*SATELLITE_SOURCES])}")
        return name

    @field_validator("files", "satellite_files", "neighbours", mode="before")
    @classmethod
    def _split_names(cls, cell: Any) -> Any:
        if not isinstance(cell, str):
            return cell
        return [name.strip() for name in cell.split("|") if name.strip()]

    @field_validator("years", mode="before")
    @classmethod
    def _expand_years(cls, cell: Any) -> Any:
        return parse_years(cell) if isinstance(cell, str) else cell

    @field_validator(*_MEANS, mode="before")
    @classmethod
    def _split_months(cls, cell: Any) -> Any:
        if not isinstance(cell, str):
            return cell
        words = re.split(r",?[\s;|]+", cell)
        words = cell.split(",") if len(words) == 1 else [word.replace(",", ".") for word in words]
        if len(words) != 12:
            raise ValueError(f"it should hold twelve numbers separated by spaces, not {len(words)}")
        return words

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.has_record + sum(getattr(self, means) is not None for means in _MEANS) != 1:
            raise ValueError(
                "give exactly one of: 'files'; an INMET code with 'years'; 'source' or "
                "'satellite_files', alone or beside one of those two; "
                + "; ".join(f"'{means}'" for means in _MEANS)
            )
        if self.inmet_code and not self.files and not self.years:
            raise ValueError("an INMET station needs 'years', such as 2020-2025")
        if not self.has_record and self.latitude is None:
            raise ValueError("monthly means need a 'latitude'")
        Site(self.latitude or 0.0, self.longitude)
        return self

    @model_validator(mode="after")
    def _satellite_columns_agree(self) -> Self:
        if self.source and self.satellite_files:
            raise ValueError("give 'source' or 'satellite_files', not both")
        if self.satellite_reanalysis and not self.satellite_files:
            raise ValueError("'satellite_reanalysis' describes 'satellite_files', which is empty")
        if self.satellite and self.has_own_record and self.has_satellite_series:
            raise ValueError(
                "'satellite' declares the row's own record a satellite's, which cannot correct "
                "another. Empty that cell, or keep one of the two series"
            )
        if self.satellite is False and self.has_satellite_series and not self.has_own_record:
            raise ValueError("the row has only a satellite's series, so 'satellite' cannot be no")
        if self.source and not self.has_own_record and None in (self.latitude, self.longitude):
            raise ValueError("a 'source' needs a 'latitude' and a 'longitude'")
        for name in ReadOptions.LAYOUT:
            own = getattr(self, f"satellite_{name}")
            if own and not self.satellite_files:
                raise ValueError(f"'satellite_{name}' describes 'satellite_files', which is empty")
            if getattr(self, name) and (own or self.source) and not self.has_own_record:
                raise ValueError(f"'{name}' describes 'files', which is empty")
            try:
                ReadOptions(**{name: own})
            except ValidationError as error:
                reason = refusal_reason(error.errors()[0])
                raise ValueError(f"'satellite_{name}': {reason}") from None
        return self


def parse_years(text: str) -> list[int]:
    years: set[int] = set()
    for span in re.split(r"[\s,;|]+", re.sub(r"\s*[-–]\s*", "-", text.strip())):
        match = _YEAR_RANGE.fullmatch(span)
        if not match or (match[2] or match[1]) < match[1]:
            raise ValueError("it should be years or rising ranges, such as 2000 2007-2025")
        years.update(range(int(match[1]), int(match[2] or match[1]) + 1))
    return sorted(years)


def spell_years(years: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(years)), lambda pair: pair[1] - pair[0])
    spans = ([year for _, year in run] for _, run in runs)
    return " ".join(f"{span[0]}-{span[-1]}" if span[1:] else str(span[0]) for span in spans)


def read_sheet(path: Path) -> list[StationRow]:
    """Return the stations of a sheet, saved as TSV, CSV or a spreadsheet."""
    headings, lines = _headings_and_lines(path)
    _check_points(headings, lines)
    rows = {place: _read_row(place, headings, cells) for place, cells in lines}
    if not rows:
        raise InputError(f"{path} lists no station. Add a row below its headings.")
    _check_labels(rows)
    return list(rows.values())


def sheet_cells(path: Path) -> list[list[str]]:
    """Return a sheet's headings as the code spells them, and then each station's cells."""
    headings, lines = _headings_and_lines(path)
    return [headings, *(cells[: len(headings)] for _, cells in lines)]


def _headings_and_lines(path: Path) -> tuple[list[str], list[tuple[str, list[str]]]]:
    """Return the headings, and the place and the cells of each line below them."""
    if not path.is_file():
        raise InputError(f"There is no station sheet {path}. Correct 'stations' in the config.")
    lines = [
        (f"{path}, line {number}", [cell.strip() for cell in cells])
        for number, cells in enumerate(read_cells(path), start=1)
        if "".join(cells).strip() and not cells[0].lstrip().startswith("#")
    ]
    top = next((i for i, (_, cells) in enumerate(lines) if _is_heading_line(cells)), None)
    if top is None:
        raise InputError(
            f"{path} has no line of headings with 'station' and at least one more. "
            "Begin it with headings such as: station, files, latitude, longitude."
        )
    return _read_headings(*lines[top]), lines[top + 1 :]


def _is_heading_line(cells: list[str]) -> bool:
    return "station" in map(plain_key, cells) and sum(map(bool, cells)) > 1


def _read_headings(place: str, cells: list[str]) -> list[str]:
    headings = [_heading(place, cell) for cell in cells]
    for heading in filter(None, headings):
        if headings.count(heading) > 1:
            raise InputError(f"{place}: the column '{heading}' is there twice. Remove one.")
    return headings


def _heading(place: str, cell: str) -> str:
    """Return a column's name as the code spells it: a field of the row, or SECTION.KEY."""
    known = [*StationRow.model_fields, *_IGNORED_HEADINGS]
    heading = _SHORT_HEADINGS.get(plain_key(cell), plain_key(cell))
    if not heading or heading in known:
        return heading
    if "." in cell.strip("."):
        return setting_heading(cell, place)
    meant = [key for key in station_keys() if heading in (plain_key(key), key.partition(".")[2])]
    hint = " or ".join(f"'{key}'" for key in meant)
    hint = f"Did you mean {hint}?" if meant else did_you_mean(heading, known)
    raise InputError(f"{place}: '{cell}' is not a column. {hint}")


def _check_points(headings: list[str], lines: list[tuple[str, list[str]]]) -> None:
    """In a sheet with decimal commas, refuse a height or a load such as 1.200."""
    words = [
        (place, heading, word)
        for place, cells in lines
        for heading, cell in zip(headings, cells, strict=False)
        if heading not in (*_IGNORED_HEADINGS, "station", "name", "years")
        for word in re.split(r"[\s;|]+", cell)
    ]
    if any(has_decimal_comma(word) for _, _, word in words):
        for place, heading, word in words:
            if is_often_thousands(heading):
                refuse_thousands_point(word, f"{place}, under '{heading}'")


def _read_row(place: str, headings: list[str], cells: list[str]) -> StationRow:
    values = {}
    for column, cell in enumerate(cells):
        heading = headings[column] if column < len(headings) else ""
        if cell and not heading:
            raise InputError(
                f"{place}: '{cell}' stands in a column without a heading. Check the separators, "
                "and put quotes round a value that holds one."
            )
        if heading == "station" or (
            heading not in _IGNORED_HEADINGS and cell.lower() not in _NO_VALUE
        ):
            # A load of 1 800 is one number, though spaces also separate a list's values.
            values[heading] = as_one_number(cell) if is_often_thousands(heading) else cell
    overrides = {heading: values.pop(heading) for heading in list(values) if "." in heading}
    row = parse_settings(StationRow, tidy_settings(StationRow, values, place), place)
    row._place, row._overrides = place, overrides
    return row


def _check_labels(rows: dict[str, StationRow]) -> None:
    measured = [row.station for row in rows.values() if row.has_record]
    # Some file systems ignore case.
    folders: set[str] = set()
    for place, row in rows.items():
        if row.folder.lower() in folders:
            raise InputError(f"{place}: the station '{row.station}' is there twice. Rename one.")
        folders.add(row.folder.lower())
        for label in row.neighbours or []:
            if label == row.station or label not in measured:
                hint = did_you_mean(label, [other for other in measured if other != row.station])
                raise InputError(
                    f"{place}: the neighbour '{label}' is not another station with a record. {hint}"
                )
