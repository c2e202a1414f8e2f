"""One zip file from which a colleague can read, rebuild and check a study."""

import tempfile
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from jinja2 import StrictUndefined, Template

from heliosynth import InputError, __version__
from heliosynth._bundle import bundled
from heliosynth._process import track
from heliosynth._workflow.paths import own_snakefile
from heliosynth._workflow.pins.store import holds_pins
from heliosynth._workflow.pins.study import check_study, current_results, pin_study
from heliosynth._workflow.pins.tolerances import TOLERANCES_FILE
from heliosynth._workflow.plan import DEFAULT_CONFIG, Study
from heliosynth._workflow.relocation import Relocation, config_text, is_inside, sheet_text
from heliosynth._workflow.scaffold import REQUIREMENTS_FILE, scaffold
from heliosynth.output import atomic_path, file_checksum, refuse_overwriting

# What a study may hold beside the files that its config names.
_PAPERS = ("README*", "LICEN[CS]E*", "NOTICE*", "CITATION.cff", "wheels")
_OWN_RULES = ("workflow", "rules", "scripts", "envs")
# Compressing these again gains nothing.
_COMPRESSED = (".zip", ".gz", ".png", ".parquet", ".xlsx", ".whl")
_CHECKSUMS_FILE = "inputs.sha256"
_SHEET = "config/stations.tsv"


@dataclass(frozen=True)
class Archived:
    """What went into an archive: its number of files, and of the inputs that the study reads."""

    files: int
    inputs: int


class _Contents(dict[str, Path | str]):
    """The archive's files or texts, by their paths in it."""

    def add(self, name: str, content: Path | str) -> None:
        earlier = self.setdefault(name, content)
        are_files = isinstance(earlier, Path) and isinstance(content, Path)
        if earlier != content and not (are_files and Path(earlier).samefile(content)):
            raise InputError(
                f"The archive needs the path {name} for two files. Rename the study's own."
            )

    def add_tree(self, name: str, top: Path) -> None:
        for path in _files_in(top):
            self.add((name / path.relative_to(top)).as_posix(), path)


def archive_study(
    study: Study,
    path: Path,
    pins: Path,
    *,
    with_inputs: bool = True,
    include: Sequence[Path] = (),
    run_words: Sequence[str] = (),
) -> Archived:
    """Write the study in the working folder as a zip file that holds one folder.

    Args:
        study: Its results and its report must be complete and current.
        path: The zip file.
        pins: The folder of its pins, with which the results must agree. If it holds none, the
            archive gets new ones.
        with_inputs: Copy the inputs. Their checksums are always stored.
        include: Further files and folders of the study.
        run_words: The options with which the study is run.
    """
    _check_results(study, pins, run_words)
    moved, contents = Relocation(study), _Contents()
    for name, content in _config_and_sheet(study, moved, is_plain=not run_words):
        contents.add(name, content)
    for name, file in (moved.plugins | (moved.inputs if with_inputs else {})).items():
        contents.add(name, file)
    checksums = (f"{file_checksum(file)}  {name}\n" for name, file in sorted(moved.inputs.items()))
    contents.add(_CHECKSUMS_FILE, "".join(checksums))
    for folder in ("report", "provenance"):
        contents.add_tree(folder, study.results / folder)
    for own in _own_files(include):
        contents.add_tree(own.as_posix(), own)
    _add_scaffold(contents)
    contents.add("ARCHIVE.md", _instructions(study, moved, contents, with_inputs))
    with tempfile.TemporaryDirectory() as scratch:
        if not holds_pins(pins):
            if (pins / TOLERANCES_FILE).exists():
                Path(scratch, TOLERANCES_FILE).write_bytes((pins / TOLERANCES_FILE).read_bytes())
            pin_study(study, pins := Path(scratch), run_words=run_words)
        contents.add_tree("pins", pins)
        sources = (file for file in contents.values() if isinstance(file, Path))
        refuse_overwriting([*sources, *moved.inputs.values()], path)
        _write_zip(path, contents)
    return Archived(len(contents), len(moved.inputs))


def _check_results(study: Study, pins: Path, run_words: Sequence[str]) -> None:
    current_results(study, run_words)
    page, record = study.results / "report/index.html", study.results / "provenance/build.json"
    if not page.exists() or page.stat().st_mtime_ns < record.stat().st_mtime_ns:
        raise InputError(
            f"The report in {study.results} is missing or older than the tables. Call "
            "`heliosynth run` without a target."
        )
    if holds_pins(pins) and not check_study(study, pins, run_words=run_words).agrees:
        raise InputError(
            f"The results differ from the pins in {pins}, so the archive would fail its own check. "
            "See why with `heliosynth check`. If the change is meant, call `heliosynth pin`."
        )


def _config_and_sheet(
    study: Study, moved: Relocation, is_plain: bool
) -> Iterator[tuple[str, Path | str]]:
    """Yield the two as they are, with their comments, unless a path or an option changes them."""
    config = moved.config
    if moved.sheet_is_changed:
        config = config | {"stations": _SHEET}
        yield _SHEET, sheet_text(moved.sheet)
    elif is_inside(study.config.stations):
        yield study.sheet.as_posix(), study.sheet
    else:
        config = config | {"stations": f"config/stations{study.sheet.suffix}"}
        yield config["stations"], study.sheet
    is_as_written = is_plain and config == study.given
    yield DEFAULT_CONFIG.as_posix(), DEFAULT_CONFIG if is_as_written else config_text(config)


def _own_files(include: Sequence[Path]) -> Iterator[Path]:
    for path in include:
        if not path.exists() or not is_inside(str(path)) or not path.name:
            raise InputError(
                f"--include {path}: give a file or a folder inside the study, by its path from "
                "the study's folder."
            )
        yield path
    yield from (path for pattern in _PAPERS for path in sorted(Path().glob(pattern)))
    if snakefile := own_snakefile():
        yield snakefile
        yield from filter(Path.exists, map(Path, _OWN_RULES))


def _add_scaffold(contents: _Contents) -> None:
    """Add the study's own three files, or new ones. The versions are those that built it."""
    is_checkout = Path().samefile(bundled("."))
    for name, text in scaffold().items():
        own = Path(name) if Path(name).is_file() and not is_checkout else None
        if name == REQUIREMENTS_FILE and own:
            text = _with_other_requirements(text, own.read_text("utf-8", errors="replace"))
        contents[name] = own if own and name != REQUIREMENTS_FILE else text


def _with_other_requirements(installed: str, own: str) -> str:
    """Keep the lines that the user has added, such as a package that a plug-in imports."""

    def package(line: str) -> str:
        name = line.strip().translate(str.maketrans("=<>~!@[;_.", "        --"))
        return name.partition(" ")[0].lower()

    known = set(map(package, installed.splitlines()))
    added = [x for x in own.splitlines() if package(x) not in known and x.strip()[:1] not in "#"]
    return installed + "".join(f"{line}\n" for line in added)


def _instructions(study: Study, moved: Relocation, contents: _Contents, with_inputs: bool) -> str:
    text = bundled("workflow/templates/archive.md.jinja").read_text(encoding="utf-8")
    template = Template(text, undefined=StrictUndefined, trim_blocks=True)
    filled = template.render(
        title=" ".join(study.config.title.split()),
        version=__version__,
        inputs=len(moved.inputs),
        with_inputs=with_inputs,
        is_rewritten=isinstance(contents[DEFAULT_CONFIG.as_posix()], str),
    )
    return f"{filled.rstrip()}\n"


def _files_in(top: Path) -> list[Path]:
    """Return a file, or the files of a folder without the hidden ones and Python's caches."""
    if top.is_file():
        return [top]
    return [
        path
        for path in sorted(top.rglob("*"))
        if path.is_file()
        and not any(x[0] == "." or x == "__pycache__" for x in path.relative_to(top).parts)
    ]


def _write_zip(path: Path, contents: _Contents) -> None:
    with (
        atomic_path(path) as scratch,
        zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        for name, content in track(sorted(contents.items()), "Archiving", len(contents)):
            if isinstance(content, str):
                archive.writestr(f"{path.stem}/{name}", content)
            else:
                method = zipfile.ZIP_STORED if content.suffix in _COMPRESSED else None
                archive.write(content, f"{path.stem}/{name}", method)
