"""Read a station's files and its neighbours', whatever their format, and say what they cover."""

import hashlib
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas as pd

from heliosynth import Record, Site
from heliosynth._arguments import as_paths, as_record, converting
from heliosynth._errors import InputError, NotEnoughData, warn, warnings_about
from heliosynth._process import track
from heliosynth._setting_names import named
from heliosynth.readers._assemble import assemble
from heliosynth.readers._batches import read_in_batches
from heliosynth.readers._columns.amounts import as_amounts
from heliosynth.readers._columns.components import has_only_components, with_rough_sum
from heliosynth.readers._columns.sheets import read_documents
from heliosynth.readers._columns.sun_check import check_against_sun
from heliosynth.readers._columns.vocabulary import no_radiation_column
from heliosynth.readers._columns.weather import in_celsius
from heliosynth.readers._formats import read_part, read_plug_in_part
from heliosynth.readers._large_files import read_in_pieces
from heliosynth.readers._online.inmet_archive import FILE_NAME, stations_in
from heliosynth.readers._part import Part, choose_station, reading_table, resolve_site, same_code
from heliosynth.readers._settings import ReadOptions
from heliosynth.readers._sources import Source, find_sources
from heliosynth.readers._tables.decoding import MAX_UNPACKED_BYTES, Unrecognised, check_size
from heliosynth.readers._tables.document import open_documents
from heliosynth.readers._time.steps import sunlight
from heliosynth.readers._time.years import with_true_years

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
_Files = Callable[[], Iterable[Source]]
_MOST_STATIONS_IN_A_PATH = 30


@converting(paths=as_paths)
def read_record(
    paths: Paths, options: ReadOptions | None = None, *, years: Collection[int] | None = None
) -> Record:
    """Read one station's files, folders or zips into a record on a regular grid, not yet validated.

    Each file's format is recognised from its content. Where files overlap, the one whose data
    end last wins, in whatever order they are given. One of INMET's yearly files that is damaged, in
    a zip or a folder, is left out with a warning.

    Args:
        paths: One path or several: files, folders, zips or gzip files.
        options: What the files do not say about themselves.
        years: Keep only the rows that are stamped in these years.

    Raises:
        InputError: A file is broken or ambiguous. The message names the place and the cure.
    """
    files = [Path(paths)] if isinstance(paths, str | os.PathLike) else list(map(Path, paths))
    if not files:
        raise InputError(
            "No file is given.", cure="Name a station's files, or their folder or zip."
        )
    options = options or ReadOptions()
    where = str(files[0]) + (f" and {len(files) - 1} more" if files[1:] else "")
    return read_sources(partial(find_sources, files), options, years, where)


def read_sources(
    files: _Files, options: ReadOptions, years: Collection[int] | None, where: str
) -> Record:
    """Do the work of ``read_record`` on files that need not be on a disk."""
    listed = list(files())
    found, sources = _read_parts(listed, options, years, where)
    parts = [part for part in (_within(part, years) for part in found) if len(part)]
    _check_has_sun(parts, years, where)
    if years and options.latitude is None and not any(part.site for part in found):
        found, _ = _read_parts(listed, options, None, where)
    site = resolve_site(found, options, where)
    parts = [as_amounts(part, site, options.unit or part.unit) for part in parts]
    parts = [in_celsius(with_rough_sum(part, site), site) for part in parts]
    frame, resolution = assemble(parts, site, options)
    typical = all(part.typical_year for part in parts)
    reading = reading_table(parts, site, options)
    if "dni_wh_m2" not in frame:
        # A beam that proved to be on the horizontal went into the sum only.
        reading = reading[reading["item"] != "dni"].reset_index(drop=True)
    satellite = _is_satellite(parts)
    origin = satellite, satellite and _is_reanalysis(parts)
    record = Record(site, frame, resolution, typical, sources, reading, *origin)
    check_against_sun(record, parts, options)
    return record


def _is_reanalysis(parts: Sequence[Part]) -> bool:
    """Tell whether most of the estimated radiation is a reanalysis's."""
    estimated = [part for part in parts if part.satellite and part.has("ghi")]
    return 2 * sum(len(part) for part in estimated if part.reanalysis) > sum(map(len, estimated))


def _is_satellite(parts: Sequence[Part]) -> bool:
    """Tell whether most of the radiation is estimated, and warn of a mixture."""
    lit = [part for part in parts if part.has("ghi")]
    estimated = [part for part in lit if part.satellite]
    measured = [part for part in lit if not part.satellite]
    satellite = sum(map(len, estimated)) > sum(map(len, measured))
    if estimated and measured:
        whose = "a satellite's" if satellite else "measured on the ground"
        warn(
            f"{estimated[0].name} holds a satellite's estimates, and {measured[0].name} does not "
            f"say so. All is taken as {whose}, like most rows. To correct a satellite's series by "
            f"a ground record, give it separately to {named('adapt_step')}, with "
            f"{named('satellite_files')}."
        )
    return satellite


def _read_parts(
    files: list[Source], options: ReadOptions, years: Collection[int] | None, where: str
) -> tuple[list[Part], dict[str, str]]:
    """Return one station's parts, and the checksums of the files that gave them, by label."""
    # No data are read yet, so a wrong station or too much input is refused at once.
    sizes = {s.name: s.size_bytes for s in files}
    wanted = _wanted_names(sizes, options, years, where)
    check_size(where, sum(sizes[name] for name in wanted), MAX_UNPACKED_BYTES)
    parts: list[Part] = []
    passed_over: list[Unrecognised] = []
    lost: list[InputError] = []
    labelled, unpacked_bytes = set(), 0
    sources = read_in_batches([source for source in files if source.name in wanted], options)
    for source, read, known in track(sources, "Reading", len(wanted)):
        with _sparing_other_years(source, options, lost):
            data = source.read() if read is None else read
            unpacked_bytes += len(data)
            checksum = hashlib.sha256(data).hexdigest()
            labelled.add((source.label, checksum))
            found, refusals = (
                _parts_in(source, data, options)
                if known is None
                else ([with_true_years(known)], [])
            )
            parts += [replace(part, checksum=checksum) for part in found]
            passed_over += refusals
        check_size(where, unpacked_bytes, MAX_UNPACKED_BYTES)
    if lost and not parts:
        raise NotEnoughData(lost[0].problem, lost[0].settings, cure=lost[0].cure)
    for error in lost:
        warn(f"A year's file is left out, and its hours are missing. {error}")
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


@contextmanager
def _sparing_other_years(
    source: Source, options: ReadOptions, lost: list[InputError]
) -> Iterator[None]:
    """List the fault of one of INMET's files in an archive or a folder, in place of raising it.

    The user cannot correct what INMET publishes. A column that the user chose may be at fault.
    """
    try:
        yield
    except InputError as error:
        if source.named or options.columns or not FILE_NAME.search(source.name):
            raise
        lost.append(error)


def _wanted_names(
    names: Iterable[str], options: ReadOptions, years: Collection[int] | None, where: str
) -> set[str]:
    """Leave out the files whose INMET names show another station or other years."""
    parsed = {name: FILE_NAME.search(name) for name in names}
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
    own = read_plug_in_part(source.name, data, options)
    if own is not None or (own := read_in_pieces(source.name, data, options)) is not None:
        return [with_true_years(own)], []
    try:
        parts, refusals = read_documents(open_documents(source.name, data, options), read_part)
    except Unrecognised as error:
        parts, refusals = [], [error]
    parts = list(map(with_true_years, parts))
    if not parts and (source.named or FILE_NAME.search(source.name)):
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
        settings = passed_over[0].settings if passed_over else ()
        raise InputError(f"There is no station record in {where}. {reason}".strip(), settings)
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
    if any(part.has("ghi") or has_only_components(part) for part in parts):
        return
    first = parts[0]
    titled = any("ghi" in part.values for part in parts)
    if titled:
        others = len({part.name for part in parts}) - 1
        nor = f", nor has that of {others} more file{'s' * (others > 1)}" * (others > 0)
        error: InputError = NotEnoughData(
            f"The radiation column of {first.name} has no values{nor}."
        )
    else:
        error = no_radiation_column(first.name, first.titles)
    if not any(part.has("sunshine_h") for part in parts):
        raise error
    warn(f"{error} Its hours of sunshine are read.")


@converting(paths=as_paths, record=as_record)
def read_neighbours(
    paths: Sequence[str | Path],
    record: Record,
    options: ReadOptions | None = None,
    *,
    files: Sequence[str | Path] = (),
) -> list[Record]:
    """Return the records of the stations near one, without itself, to validate and fill it by.

    A neighbour is only a help, so one that is there but of no use is left out with a warning.

    Args:
        paths: Each neighbour's file, folder or zip, or its INMET code, such as ``A801``.
        record: The station's own record. A neighbour without a position gets its position.
        options: What ``record`` was read with. They are tried on a table that says too little.
        files: The archives in which the INMET codes are looked up.
    """
    neighbours = []
    for name, (code, sources) in _neighbour_paths(paths, files).items():
        try:
            with warnings_about(f"Neighbour {name}"):
                neighbours.append(
                    _read_neighbour(sources, code, record.site, options or ReadOptions())
                )
        except InputError as error:
            if code and not isinstance(error, NotEnoughData) and code not in stations_in(sources):
                raise
            warn(f"The neighbour {name} is not used. {error}")
    own = set(record.sources.values())
    return [
        other
        for other in neighbours
        if other.site != record.site or own.isdisjoint(other.sources.values())
    ]


def _neighbour_paths(
    paths: Sequence[str | Path], files: Sequence[str | Path]
) -> dict[str, tuple[str | None, list[Path]]]:
    """Return each neighbour's INMET code and paths. One station's yearly files are joined."""
    stations: dict[str, tuple[str | None, list[Path]]] = {}
    for path in map(Path, paths):
        if not path.exists() and re.fullmatch(r"[A-Za-z]\d{3}", str(path)):
            codes, sources = [str(path).upper()], list(map(Path, files))
        else:
            codes, sources = stations_in([path]), [path]
        if len(codes) > _MOST_STATIONS_IN_A_PATH:
            raise InputError(
                f"{path} holds {len(codes)} stations.",
                ["inmet_code", "neighbours"],
                cure=f"Give it as the station's own file, with {named('inmet_code')}, and name "
                f"each neighbour by its code, as in {named('neighbours', codes[0])}.",
            )
        if not codes:
            stations[str(path)] = None, sources
        for code in codes:
            stations.setdefault(code, (code, []))[1].extend(sources)
    return stations


def _read_neighbour(
    paths: list[Path], code: str | None, site: Site, options: ReadOptions
) -> Record:
    """Read a neighbour by itself. A bare table is taken to be like the station's, if it can be."""
    with suppress(InputError):
        return read_record(paths, ReadOptions(inmet_code=code))
    placed = {"inmet_code": code, "latitude": site.latitude, "longitude": site.longitude}
    try:
        neighbour = read_record(paths, options.model_copy(update=placed))
    except InputError:
        neighbour = read_record(paths, ReadOptions.model_validate(placed))
    warn("It has no position that is recognised, so it gets the station's own.")
    return neighbour


@converting(record=as_record)
def monthly_coverage(record: Record) -> pd.DataFrame:
    """Return the share of each month's intervals that have a value, for each variable.

    Radiation and sunshine count in daylight only, since many stations leave them empty at night.

    Args:
        record: What ``read_record`` returns.

    Returns:
        ``start`` and ``end``, the month's first and last stamp (UTC for hours); ``variable``; and
        ``coverage_pct``, which is NaN for radiation in a month without daylight.
    """
    times = pd.Series(record.frame.index.tz_localize(None))
    present = record.frame.notna().astype("float32")
    if record.resolution in ("hourly", "subhourly"):
        step_s = int(record.step.total_seconds())
        night = sunlight(record.site, record.frame.index.as_unit("s").asi8 - step_s, step_s) == 0
        present.loc[night, present.columns.str.contains("wh_m2|sunshine")] = np.nan
    months = times.to_numpy().astype("datetime64[M]").astype(np.int64)
    spans = times.groupby(months).agg(start="first", end="last")
    table = spans.join(100 * present.groupby(months).mean().astype(float))
    return table.melt(["start", "end"], var_name="variable", value_name="coverage_pct")
