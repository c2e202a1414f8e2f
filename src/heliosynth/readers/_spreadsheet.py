"""Excel and OpenDocument workbooks, as cells of text."""

import datetime as dt
import io
import zipfile

from heliosynth._errors import InputError
from heliosynth.readers._limits import MAX_SPREADSHEET_UNPACKED_BYTES, check_size
from heliosynth.readers._text import Unrecognised

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_ENDINGS = (".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")
_MAX_CELLS = 50_000_000


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return not _WORKBOOK_MEMBERS.isdisjoint(archive.namelist())


def is_spreadsheet(data: bytes) -> bool:
    """Tell whether bytes that are not an archive of other files are a workbook."""
    return data.startswith((_OLD_EXCEL_MARK, b"PK\x03\x04"))


def read_sheets(data: bytes, name: str) -> dict[str, list[list[str]]]:
    """Return the rows of each sheet that is not empty, with dates in ISO 8601."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if not data.startswith(_OLD_EXCEL_MARK):
            unpacked = sum(
                member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).filelist
            )
            check_size(name, unpacked, MAX_SPREADSHEET_UNPACKED_BYTES)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [workbook.get_sheet_by_name(title) for title in workbook.sheet_names]
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        # Word's files begin with the same bytes.
        kind = InputError if name.lower().endswith(_ENDINGS) else Unrecognised
        raise kind(
            f"{name} is a damaged or protected spreadsheet ({error}). Save it again, or as CSV."
        ) from error
    filled = [(sheet, sheet.end) for sheet in sheets if sheet.end is not None]
    if sum((end[0] + 1) * (end[1] + 1) for _, end in filled) > _MAX_CELLS:
        raise InputError(f"{name} has more than {_MAX_CELLS:,} cells. Save it as CSV.")
    return {
        sheet.name: [list(map(_spell, row)) for row in sheet.to_python(skip_empty_area=False)]
        for sheet, _ in filled
    }


def _spell(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, dt.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return " ".join(str(cell).split())
