"""The folder of pins: ``build.json``, ``study.json``, and a file for each station."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from heliosynth import InputError
from heliosynth._errors import check_format_version
from heliosynth._workflow.pins.extract import NUMBER_STATISTICS, TEXT_STATISTICS, Pin
from heliosynth.output import write_text

FORMAT_VERSION = 1
BUILD_FILE = "build.json"
_KIND = "heliosynth pins"
_LEGEND = {"series_of_numbers": NUMBER_STATISTICS, "series_of_text": TEXT_STATISTICS}
_CURE = "Restore it from version control, or delete it and call `heliosynth pin`."


def holds_pins(folder: Path) -> bool:
    return (folder / BUILD_FILE).is_file()


def read_pins(folder: Path) -> tuple[dict[str, Pin], dict[str, Any]]:
    """Return the pins by their file's path in the results, and the description of their build."""
    if not holds_pins(folder):
        raise InputError(
            f"There are no pins in {folder}. Store them with `heliosynth pin`, or name their "
            "folder with --pins."
        )
    pins: dict[str, Pin] = {}
    for path in _pin_files(folder):
        start, files = _start_of(path.relative_to(folder)), _read(path).get("files")
        if not isinstance(files, dict) or not all(map(_is_pin, files.values())):
            raise InputError(f"{path} is damaged: a table is not laid out as a pin. {_CURE}")
        pins |= {start + name: pin for name, pin in files.items()}
    return pins, _read(folder / BUILD_FILE)


def write_pins(folder: Path, pins: Mapping[str, Pin], build: Mapping[str, Any]) -> None:
    """Replace the pins in a folder. Other files, such as the tolerances, stay."""
    by_path: dict[Path, dict[str, Pin]] = {}
    for name, pin in sorted(pins.items()):
        top, station, *rest = [*name.split("/"), ""]
        is_of_station = top == "stations" and rest[1:]
        path = Path("stations", f"{station}.json") if is_of_station else Path("study.json")
        by_path.setdefault(folder / path, {})[name.removeprefix(_start_of(path))] = pin
    existing = [*_pin_files(folder), *filter(Path.exists, [folder / BUILD_FILE])]
    for path in existing:
        _read(path)  # This refuses to replace a file that is not ours.
    head = {"kind": _KIND, "format_version": FORMAT_VERSION}
    for path, files in by_path.items():
        write_text(path, _laid_out(head | _LEGEND | {"files": files}) + "\n")
    write_text(folder / BUILD_FILE, _laid_out(head | dict(build)) + "\n")
    for path in set(existing) - {folder / BUILD_FILE, *by_path}:
        path.unlink()


def _pin_files(folder: Path) -> list[Path]:
    return [*folder.glob("study.json"), *sorted(folder.glob("stations/*.json"))]


def _start_of(path: Path) -> str:
    """Return the start that the paths in a file of pins have in common."""
    return f"stations/{path.stem}/" if path.parent.name == "stations" else ""


def _laid_out(node: Any, depth: int = 0) -> str:
    """Return JSON with one row, series or value on a line, so that a diff shows what changed."""
    indent = " " * depth
    if isinstance(node, dict) and node:
        lines = (f"{_compact(key)}: {_laid_out(value, depth + 1)}" for key, value in node.items())
        return f"{{\n{indent} " + f",\n{indent} ".join(lines) + f"\n{indent}}}"
    if isinstance(node, list) and node and isinstance(node[0], list):
        return f"[\n{indent} " + f",\n{indent} ".join(map(_compact, node)) + f"\n{indent}]"
    return _compact(node)


def _compact(node: Any) -> str:
    return json.dumps(node, ensure_ascii=False, separators=(",", ":"), allow_nan=False)


def _read(path: Path) -> dict[str, Any]:
    try:
        document = json.loads(path.read_bytes())
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {error}. {_CURE}") from None
    is_ours = isinstance(document, dict) and document.pop("kind", None) == _KIND
    if not is_ours or not isinstance(document.get("format_version"), int):
        raise InputError(f"{path} is not a file of pins. Name another folder with --pins.")
    check_format_version(path, document.pop("format_version"), FORMAT_VERSION)
    return document


def _is_pin(pin: Any) -> bool:
    try:
        rows, series = pin.get("cells", []), pin.get("series", {}).values()
        numbers = (one for one in series if len(one) == len(NUMBER_STATISTICS) and one[0])
        return (
            isinstance(pin.get("values", {}), dict)
            and all(isinstance(name, str) for name in pin.get("columns", []))
            and all(isinstance(row, list) and len(row) == len(pin["columns"]) for row in rows)
            and all(len(one) in (len(NUMBER_STATISTICS), len(TEXT_STATISTICS)) for one in series)
            and all(isinstance(value, int | float) for one in numbers for value in one[:3])
        )
    except (AttributeError, LookupError, TypeError):
        return False
