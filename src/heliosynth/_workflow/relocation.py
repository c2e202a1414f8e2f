"""Rewrite a study's config and sheet so that every path in them lies inside its folder."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import yaml

from heliosynth._workflow.config import merge
from heliosynth._workflow.paths import expand_path, find_files
from heliosynth._workflow.plan import Study
from heliosynth._workflow.sheet import sheet_cells
from heliosynth.output import file_checksum

_SHIPPED = ("example:", "pvlib:")
_OUTSIDE = "inputs"


class Relocation:
    """Gives each file that a study reads a place inside the study's folder.

    A file that is inside already keeps its path. The files of each other folder go to
    ``inputs/NUMBER/``. Those that come with heliosynth or pvlib stay there.

    Attributes:
        inputs: The data files, by their new paths.
        plugins: The plug-in files, likewise.
        config: The config as the user gave it, with the new paths.
        sheet: The headings and rows of the sheet, with the new paths.
        sheet_is_changed: Whether any of its cells has changed.
    """

    def __init__(self, study: Study) -> None:
        self._study = study
        self._folders: dict[Path, Path] = {}
        self.inputs: dict[str, Path] = {}
        self.plugins: dict[str, Path] = {}
        cells = sheet_cells(study.sheet)
        self.sheet = [cells[0], *(self._row(cells[0], row) for row in cells[1:])]
        self.sheet_is_changed = self.sheet != cells
        self.config = merge(study.given, self._config_changes())

    def _row(self, headings: list[str], cells: list[str]) -> list[str]:
        values = dict(zip(headings, cells, strict=False))
        (station,) = self._study.folders_of([values["station"]])
        row, config = self._study.stations[station], self._study.config_of(station)
        paths: dict[str, Sequence[object]] = {
            "files": row.files,
            "satellite_files": row.satellite_files,
            "sizing.load_profile": [config.sizing.load_file],
            "markov.library": [config.markov.library_file and config.markov.library],
        }
        new = {}
        for heading, texts in paths.items():
            written = [str(text) for text in texts if text]
            if "." in heading and heading not in row.overrides:
                continue
            if (moved := [self._moved(text, self.inputs) for text in written]) != written:
                new[heading] = "|".join(moved)
        if "satellite.cache_folder" in row.overrides:
            new["satellite.cache_folder"] = self._cache_folder(config.satellite.cache_folder)
        return [new.get(heading, cell) for heading, cell in zip(headings, cells, strict=False)]

    def _config_changes(self) -> dict[str, Any]:
        study, config = self._study, self._study.config
        archives = {Path(path) for paths in study.files.values() for path in paths}
        years = [path for path in sorted(archives) if path.parent == study.archive_folder]
        load_file, library = config.sizing.load_file, config.markov.library
        paths: dict[str, tuple[Any, Any]] = {
            "results": (config.results, config.results if is_inside(config.results) else "results"),
            "plugins": (config.plugins, [self._moved(x, self.plugins) for x in config.plugins]),
            "inmet.archive_folder": (
                config.inmet.archive_folder,
                self._moved_folder(config.inmet.archive_folder, years),
            ),
            "satellite.cache_folder": (
                config.satellite.cache_folder,
                self._cache_folder(config.satellite.cache_folder),
            ),
            "sizing.load_profile": (load_file, load_file and self._moved(load_file, self.inputs)),
        }
        if config.markov.library_file:
            paths["markov.library"] = library, self._moved(library, self.inputs)
        changes: dict[str, Any] = {}
        for name, (old, new) in paths.items():
            section, _, key = name.partition(".")
            if new != old:
                changes[section] = {key: new} if key else new
        return changes

    def _moved(self, text: str, files: dict[str, Path]) -> str:
        """Note the files that a path or a pattern stands for, and return its new spelling."""
        if text.startswith(_SHIPPED):
            return text
        path = expand_path(text)
        # This is the deepest folder that no pattern is in. "." and ".." have no name to keep.
        old = path if path.name in ("", "..") else next(filter(Path.exists, path.parents))
        new = old if is_inside(text) else self._place_of(old)
        files |= {(new / file.relative_to(old)).as_posix(): file for file in find_files(text)}
        return text if is_inside(text) else (new / path.relative_to(old)).as_posix()

    def _moved_folder(self, text: str, files: list[Path]) -> str:
        old = expand_path(text)
        new = old if is_inside(text) else self._place_of(old)
        self.inputs |= {(new / file.relative_to(old)).as_posix(): file for file in files}
        return text if is_inside(text) else new.as_posix()

    def _cache_folder(self, text: str) -> str:
        """Take this study's replies from a cache, which other studies may share."""
        used = self._study.results.glob("stations/*/fetch_satellite/reply.json")
        wanted = {(path.stat().st_size, file_checksum(path)) for path in used}
        sizes, files = {size for size, _ in wanted}, list[Path]()
        for reply in sorted(expand_path(text).glob("replies/*.reply")):
            if (size := reply.stat().st_size) in sizes and (size, file_checksum(reply)) in wanted:
                files += reply.parent.glob(f"{reply.stem}.*")
        return self._moved_folder(text, files)

    def _place_of(self, folder: Path) -> Path:
        key = folder.resolve()
        if key not in self._folders:
            taken = set(self._folders.values())
            # The study may be an unpacked archive, which has such folders already.
            numbers = range(1, len(taken) + len(list(Path(_OUTSIDE).glob("*"))) + 2)
            places = (Path(_OUTSIDE, str(number)) for number in numbers)
            self._folders[key] = next(x for x in places if x not in taken and not x.exists())
        return self._folders[key]


def is_inside(text: str) -> bool:
    """Say whether a path, as it is written, leads into the study's folder on any machine."""
    is_literal = expand_path(text) == Path(text)
    return is_literal and not Path(text).is_absolute() and ".." not in Path(text).parts


def config_text(values: Mapping[str, Any]) -> str:
    """Return a config as YAML. Its values are text, and are written as a user would write them."""
    return yaml.dump(dict(values), Dumper=_PlainDumper, sort_keys=False, allow_unicode=True)


def sheet_text(rows: list[list[str]]) -> str:
    stream = io.StringIO()
    csv.writer(stream, delimiter="\t", lineterminator="\n").writerows(rows)
    return stream.getvalue()


class _PlainDumper(yaml.SafeDumper):
    """Puts no quotes round a number, which a study's own rules would then get as text."""

    def represent_text(self, text: str) -> yaml.ScalarNode:
        return self.represent_scalar(self.resolve(yaml.ScalarNode, text, (True, False)), text)


_PlainDumper.add_representer(str, _PlainDumper.represent_text)
