"""How much input is read. Each limit is far above real use, and is checked before the work."""

from heliosynth import InputError

MAX_FILE_BYTES = 2**30
MAX_UNPACKED_BYTES = 2**32
MAX_SPREADSHEET_UNPACKED_BYTES = 2**29
MAX_FILES = 100_000
MAX_ARCHIVE_DEPTH = 3
MAX_INTERVALS = 20_000_000
FIRST_YEAR, LAST_YEAR = 1800, 2200


def check_size(name: str, size_bytes: int, limit_bytes: int = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        raise InputError(
            f"{name} holds more than the limit of {limit_bytes // 2**20:,} MiB, counted unpacked. "
            "Split it into smaller files, or keep fewer columns or years."
        )
