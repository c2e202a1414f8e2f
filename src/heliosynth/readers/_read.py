"""Read one station's files, whatever their format."""

import hashlib
import os
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._process import track
from heliosynth._record import Record
from heliosynth.readers._assemble import assemble
from heliosynth.readers._formats import read_part
from heliosynth.readers._limits import MAX_UNPACKED_BYTES, check_size
from heliosynth.readers._online.inmet_archive import parse_file_name
from heliosynth.readers._part import Part
from heliosynth.readers._settings import ReadOptions, option_hint
from heliosynth.readers._sources import Source, find_sources
from heliosynth.readers._stations import choose_station, resolve_site, same_code
from heliosynth.readers._tables.decoding import Unrecognised
from heliosynth.readers._tables.document import open_documents

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]


def read_record(
    paths: Paths, options: ReadOptions | None = None, *, years: Collection[int] | None = None
) -> Record:
    """Read one station's files, folders or zips into a record on a regular grid.

    Each file's format is recognised from its content. Where files overlap, the one whose data
    end last wins, in whatever order they are given.

    Args:
        paths: One path or several.
        options: What the files do not say about themselves.
        years: Keep only the rows that are stamped in these years.

    Raises:
        InputError: A file is broken or ambiguous. The message names the place and the cure.
    """
    files = [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))
    if not files:
        raise InputError("No file is given. Name a station's files, or their folder or zip.")
    options = options or ReadOptions()
    where = str(files[0]) + (f" and {len(files) - 1} more" if files[1:] else "")
    found = _read_parts(files, options, years, where)
    parts = [part for part in (_within(part, years) for part in found.parts) if len(part)]
    _check_has_sun(parts, years, where)
    placed = found.parts
    if years and options.latitude is None and not any(part.site for part in placed):
        placed = _read_parts(files, options, None, where).parts
    site = resolve_site(placed, options, where)
    frame, resolution = assemble(parts, site, options)
    used = {part.checksum for part in found.parts}
    sources = {label: checksum for label, checksum in found.checksums if checksum in used}
    return Record(site, frame, resolution, all(part.typical_year for part in parts), sources)


@dataclass
class _Found:
    parts: list[Part] = field(default_factory=list)
    passed_over: list[Unrecognised] = field(default_factory=list)
    by_label: set[tuple[str, str]] = field(default_factory=set)

    @property
    def checksums(self) -> list[tuple[str, str]]:
        """Each file's label and checksum. Files of the same name are told apart by a number."""
        counts: dict[str, int] = {}
        labelled = []
        for label, checksum in sorted(self.by_label):
            counts[label] = count = counts.get(label, 0) + 1
            labelled.append((label if count == 1 else f"{label} ({count})", checksum))
        return labelled


def _read_parts(
    files: Sequence[Path], options: ReadOptions, years: Collection[int] | None, where: str
) -> _Found:
    # The first pass reads no data, so a wrong station or too much input is refused at once.
    sizes = {s.name: s.size_bytes for s in find_sources(files)}
    wanted = _wanted_names(sizes, options, years, where)
    check_size(where, sum(sizes[name] for name in wanted), MAX_UNPACKED_BYTES)
    found, unpacked_bytes = _Found(), 0
    sources = (source for source in find_sources(files) if source.name in wanted)
    for source in track(sources, "Reading", len(wanted)):
        data = source.read()
        unpacked_bytes += len(data)
        check_size(where, unpacked_bytes, MAX_UNPACKED_BYTES)
        checksum = hashlib.sha256(data).hexdigest()
        found.by_label.add((source.label, checksum))
        for outcome in _outcomes(source, data, options):
            if isinstance(outcome, Part):
                found.parts.append(replace(outcome, checksum=checksum))
            else:
                found.passed_over.append(outcome)
    _report_passed_over(found, years, where)
    if codes := {part.station for part in found.parts if part.station}:
        code = choose_station(codes, options.inmet_code, where)
        found.parts = [part for part in found.parts if part.station in ("", code)]
    return found


def _wanted_names(
    names: Iterable[str], options: ReadOptions, years: Collection[int] | None, where: str
) -> set[str]:
    """Leave out the files whose INMET names show another station or other years."""
    parsed = {name: parse_file_name(name) for name in names}
    wanted = {name for name, match in parsed.items() if match is None}
    codes = {match["code"].upper() for match in parsed.values() if match}
    if not codes or (options.inmet_code and options.inmet_code not in codes and wanted):
        return wanted
    code = choose_station(codes, options.inmet_code, where)
    for name, match in parsed.items():
        if match and same_code(match["code"], code):
            span = range(int(match["first"]), int(match["last"]) + 1) if match["last"] else None
            if years is None or span is None or not set(years).isdisjoint(span):
                wanted.add(name)
    return wanted


def _outcomes(source: Source, data: bytes, options: ReadOptions) -> Iterator[Part | Unrecognised]:
    """Yield a part for each sheet, or why it is none. A file that was named must give a part."""
    outcomes: list[Part | Unrecognised] = []
    try:
        for document in open_documents(source.name, data, options):
            try:
                outcomes.append(read_part(document))
            except Unrecognised as error:
                outcomes.append(error)
    except Unrecognised as error:
        outcomes.append(error)
    refusals = [outcome for outcome in outcomes if isinstance(outcome, Unrecognised)]
    if len(refusals) == len(outcomes) and (source.named or parse_file_name(source.name)):
        raise refusals[0]
    yield from outcomes


def _report_passed_over(found: _Found, years: Collection[int] | None, where: str) -> None:
    others = len(found.passed_over) - 1
    reason = str(found.passed_over[0]) if found.passed_over else ""
    reason += f" {others} more files or sheets hold no record either." if others > 0 else ""
    if not found.parts and years and not reason:
        raise _no_rows(years, where)
    if not found.parts:
        raise InputError(f"There is no station record in {where}. {reason}".strip())
    if reason:
        warn(f"Passed over: {reason}")


def _within(part: Part, years: Collection[int] | None) -> Part:
    if years is None or part.typical_year:
        return part
    stamped = part.stamps.clock_s.astype("datetime64[s]").astype("datetime64[Y]")
    return part.keep(np.isin(stamped.astype(int) + 1970, list(years)))


def _no_rows(years: Collection[int] | None, where: str) -> InputError:
    span = f" from the years {min(years)} to {max(years)}" if years else ""
    return NotEnoughData(f"There are no rows{span} in {where}.")


def _check_has_sun(parts: Sequence[Part], years: Collection[int] | None, where: str) -> None:
    if not parts:
        raise _no_rows(years, where)
    if any(part.has("ghi") for part in parts):
        return
    first = parts[0]
    titled = any("ghi" in part.values for part in parts)
    if titled:
        problem = f"The radiation column of {first.name} has no values."
    else:
        problem = (
            f"{first.name} has no radiation column. Its columns are: {first.titles}. If one of "
            f"them is global radiation, name it with {option_hint('columns', 'ghi=NAME')}."
        )
    if not any(part.has("sunshine_h") for part in parts):
        raise (NotEnoughData if titled else InputError)(problem)
    warn(f"{problem} Its hours of sunshine are read.")
