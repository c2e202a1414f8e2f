"""Bytes to text, whatever program saved them: text files, workbooks and Parquet tables."""

import codecs
import datetime as dt
import io
import re
import unicodedata
import zipfile
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from heliosynth import InputError

# Each limit on input is far above real use, and is checked before the work.
MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**32
_MAX_UNPACKED_WORKBOOK_BYTES = 2**29
_MAX_CELLS = 50_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xaf\xb3-\xb5]|\xc2[\xb0\xb2]")
_SAMPLE = 2048
# Loggers leave runs of NUL where the power failed.
_PADDING = re.compile(rb"\x00{16,}")
# Any bytes are valid in most code pages, so a page is told by a word of a weather table's header:
# date, radiation or temperature in its language.
_CODE_PAGES = {
    ("cp932", "euc_jp"): ("年月", "日射", "日時", "日付", "気温"),
    ("gb18030",): ("日期", "时间", "辐射", "气温"),
    ("cp950",): ("日期", "時間", "輻射", "日射", "氣溫"),
    ("cp949",): ("일시", "날짜", "일사", "기온"),
    ("cp1251", "cp866", "koi8_r"): ("Дата", "дата", "адиаци", "адіаці", "емператур"),
    ("cp1253",): ("μερομην", "κτινοβολ", "ερμοκρασ"),
    ("cp1255",): ("תאריך", "קרינה"),
    ("cp1256",): ("تاريخ", "شعاع"),
    ("cp874",): ("วันที่", "รังสี"),
}

_OLD_EXCEL_MARK = b"\xd0\xcf\x11\xe0"
_ENDINGS = (".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")


class Unrecognised(InputError):
    """The file is no station record at all. Inside a folder or an archive it is passed over."""


def read_text(path: str | Path) -> str:
    """Return a file's text, whichever line ends and encoding it has.

    Args:
        path: A file in UTF-8, UTF-16, UTF-32, Windows-1252 or Latin-1, or a weather table in
            another code page, such as Shift-JIS.
    """
    return decode(read_bytes(Path(path)), str(path))


def read_bytes(path: Path) -> bytes:
    check_size(str(path), plain_file_size(path))
    try:
        return path.read_bytes()
    except OSError as error:
        raise unreadable(str(path), error) from error


def check_size(name: str, size_bytes: int, limit_bytes: int = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise InputError(
            f"{name} holds more than the limit of {limit_bytes // 2**20:,} MiB, counted unpacked.",
            cure="Split it into smaller files, or keep fewer columns or years.",
        )


def plain_file_size(path: Path) -> int:
    """Return a file's size in bytes, refusing a pipe or a device, which may never end."""
    try:
        size_bytes = path.stat().st_size
    except OSError as error:
        raise unreadable(str(path), error) from error
    if not path.is_file():
        raise InputError(
            f"Cannot read {path}: it is not a plain file.", cure="Save the data to one."
        )
    return size_bytes


def unreadable(name: str, error: OSError) -> InputError:
    return InputError(f"Cannot read {name}: {error.strerror or error}.", cure="Check the path.")


def decode(data: bytes, name: str) -> str:
    """Return the text of a file's bytes, or of their beginning."""
    text = _decode_unicode(data)
    # Loggers pad with NUL, and DOS ends a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if len(_CONTROL.findall(text, 0, _SAMPLE)) > 2:
        raise Unrecognised(
            f"{name} is not text, a spreadsheet, a Parquet file or a zip.", cure="Save it as CSV."
        )
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


@lru_cache(maxsize=1024)
def fold(text: str) -> str:
    """Return text in lower case, without accents or spare spaces, to compare names by."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.replace("º", "°").replace("−", "-"))
        text = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(text.lower().split())


def _decode_unicode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    sample = _PADDING.sub(b"", data[:_SAMPLE])
    for start, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if sample[start::2].count(0) > len(sample) / 3 and 0 not in sample[1 - start :: 2][:8]:
            return data.decode(encoding, errors="replace")
    data = data.removeprefix(codecs.BOM_UTF8)
    if 0 in data:
        data = _PADDING.sub(b"", data)
    with suppress(UnicodeDecodeError):
        return data.decode("utf-8")
    if code_page := _code_page(data[: 16 * _SAMPLE]):
        return data.decode(code_page, errors="replace")
    if _UTF8_LETTER.search(data, 0, 16 * _SAMPLE):
        # UTF-8 into which another program has put a few bytes of its own.
        return data.decode("utf-8", errors="replace")
    with suppress(UnicodeDecodeError):
        return data.decode("cp1252")
    return data.decode("latin-1")


def _code_page(sample: bytes) -> str | None:
    """Return the code page in which the sample has most of the telling words, if it has any."""
    counts = {
        page: sum(word.encode(page, errors="replace") in sample for word in words)
        for pages, words in _CODE_PAGES.items()
        for page in pages
    }
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None


def is_spreadsheet(data: bytes) -> bool:
    """Tell whether bytes that are not an archive of other files are a workbook."""
    return data.startswith((_OLD_EXCEL_MARK, b"PK\x03\x04"))


def read_sheets(data: bytes, name: str) -> dict[str, list[list[str]]]:
    """Return the rows of each sheet that is not empty, with dates in ISO 8601."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if not data.startswith(_OLD_EXCEL_MARK):
            members = zipfile.ZipFile(io.BytesIO(data)).filelist
            check_size(name, sum(one.file_size for one in members), _MAX_UNPACKED_WORKBOOK_BYTES)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [workbook.get_sheet_by_name(title) for title in workbook.sheet_names]
    except (CalamineError, zipfile.BadZipFile, OSError) as error:
        # Word's files begin with the same bytes.
        kind = InputError if name.lower().endswith(_ENDINGS) else Unrecognised
        raise kind(
            f"{name} is a damaged or protected spreadsheet ({error}).",
            cure="Save it again, or as CSV.",
        ) from error
    filled = [(sheet, sheet.end) for sheet in sheets if sheet.end is not None]
    if sum((end[0] + 1) * (end[1] + 1) for _, end in filled) > _MAX_CELLS:
        raise InputError(f"{name} has more than {_MAX_CELLS:,} cells.", cure="Save it as CSV.")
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


def parquet_as_csv(data: bytes, name: str) -> str:
    import pyarrow as pa
    import pyarrow.parquet as pq
    from pyarrow import csv

    text = io.BytesIO()
    try:
        file = pq.ParquetFile(io.BytesIO(data))
        plain = [field.name for field in file.schema_arrow if not pa.types.is_nested(field.type)]
        check_size(name, 8 * file.metadata.num_rows * len(plain))
        for index, batch in enumerate(file.iter_batches(4096, columns=plain)):
            csv.write_csv(batch, text, csv.WriteOptions(include_header=index == 0))
            check_size(name, text.tell())
    except (OSError, pa.ArrowException) as error:
        raise InputError(
            f"{name} is a damaged or truncated Parquet file ({str(error).splitlines()[0]}).",
            cure="Write or copy it again.",
        ) from error
    return text.getvalue().decode(errors="replace")
