"""Read one station's files, whatever their format."""

import hashlib
import os
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

import numpy as np

from heliosynth import Record
from heliosynth._errors import InputError, NotEnoughData, warn
from heliosynth._process import track
from heliosynth.readers._assemble import assemble
from heliosynth.readers._columns.vocabulary import no_radiation_column
from heliosynth.readers._formats import read_part
from heliosynth.readers._limits import MAX_UNPACKED_BYTES, check_size
from heliosynth.readers._online.inmet_archive import parse_file_name
from heliosynth.readers._part import Part
from heliosynth.readers._settings import ReadOptions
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
        paths: One path or several: files, folders, zips or gzip files.
        options: What the files do not say about themselves.
        years: Keep only the rows that are stamped in these years.

    Returns:
        The record in the project's units, not yet validated.

    Raises:
        InputError: A file is broken or ambiguous. The message names the place and the cure.
    """
    files = [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))
    if not files:
        raise InputError("No file is given. Name a station's files, or their folder or zip.")
    options = options or ReadOptions()
    where = str(files[0]) + (f" and {len(files) - 1} more" if files[1:] else "")
    found, sources = _read_parts(files, options, years, where)
    parts = [part for part in (_within(part, years) for part in found) if len(part)]
    _check_has_sun(parts, years, where)
    if years and options.latitude is None and not any(part.site for part in found):
        found, _ = _read_parts(files, options, None, where)
    site = resolve_site(found, options, where)
    frame, resolution = assemble(parts, site, options)
    return Record(site, frame, resolution, all(part.typical_year for part in parts), sources)


def _read_parts(
    files: Sequence[Path], options: ReadOptions, years: Collection[int] | None, where: str
) -> tuple[list[Part], dict[str, str]]:
    """Return one station's parts, and the checksums of the files that gave them, by label."""
    # The first pass reads no data, so a wrong station or too much input is refused at once.
    sizes = {s.name: s.size_bytes for s in find_sources(files)}
    wanted = _wanted_names(sizes, options, years, where)
    check_size(where, sum(sizes[name] for name in wanted), MAX_UNPACKED_BYTES)
    parts: list[Part] = []
    passed_over: list[Unrecognised] = []
    labelled, unpacked_bytes = set(), 0
    sources = (source for source in find_sources(files) if source.name in wanted)
    for source in track(sources, "Reading", len(wanted)):
        data = source.read()
        unpacked_bytes += len(data)
        check_size(where, unpacked_bytes, MAX_UNPACKED_BYTES)
        checksum = hashlib.sha256(data).hexdigest()
        labelled.add((source.label, checksum))
        found, refusals = _parts_in(source, data, options)
        parts += [replace(part, checksum=checksum) for part in found]
        passed_over += refusals
    _report_passed_over(parts, passed_over, years, where)
    if codes := {part.station for part in parts if part.station}:
        code = choose_station(codes, options.inmet_code, where)
        parts = [part for part in parts if part.station in ("", code)]
    used = {part.checksum for part in parts}
    # Files of the same name are told apart by a number.
    return parts, {
        label if number == 1 else f"{label} ({number})": checksum
        for label, namesakes in groupby(sorted(labelled), key=lambda pair: pair[0])
        for number, (_, checksum) in enumerate(namesakes, 1)
        if checksum in used
    }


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


def _parts_in(
    source: Source, data: bytes, options: ReadOptions
) -> tuple[list[Part], list[Unrecognised]]:
    """Return a part for each sheet, or why it is none. A file that was named must give a part."""
    parts, refusals = [], []
    try:
        for document in open_documents(source.name, data, options):
            try:
                parts.append(read_part(document))
            except Unrecognised as error:
                refusals.append(error)
    except Unrecognised as error:
        refusals.append(error)
    if not parts and (source.named or parse_file_name(source.name)):
        raise refusals[0]
    return parts, refusals


def _report_passed_over(
    parts: list[Part], passed_over: list[Unrecognised], years: Collection[int] | None, where: str
) -> None:
    others = len(passed_over) - 1
    reason = str(passed_over[0]) if passed_over else ""
    reason += f" {others} more files or sheets hold no record either." if others > 0 else ""
    if not parts and years and not reason:
        raise _no_rows(years, where)
    if not parts:
        raise InputError(f"There is no station record in {where}. {reason}".strip())
    if reason:
        warn(f"Passed over: {reason}")


def _within(part: Part, years: Collection[int] | None) -> Part:
    if years is None or part.typical_year:
        return part
    stamped = part.stamps.times.astype("datetime64[Y]")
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
        problem = no_radiation_column(first.name, first.titles)
    if not any(part.has("sunshine_h") for part in parts):
        raise (NotEnoughData if titled else InputError)(problem)
    warn(f"{problem} Its hours of sunshine are read.")
