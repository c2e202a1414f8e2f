"""Run the shipped workflow through Snakemake's own command line."""

import fcntl
import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

from snakemake import cli as snakemake_cli
from snakemake.logging import logger

from heliosynth._bundle import bundled
from heliosynth._errors import InputError
from heliosynth._workflow._folder import SUMMARY_NAME, StageFolder
from heliosynth._workflow._plan import Study
from heliosynth._workflow._stages import STATION_STAGES, STUDY_STAGES
from heliosynth.output import write_error

# Snakemake's lock outlives a killed run, so `_locked` stands in for it.
_DEFAULTS = ("--keep-going", "--rerun-incomplete", "--nolock", "--scheduler", "greedy")
# Snakemake says these before every job, and no level of quiet drops them but keeps the progress.
_CHATTER = ("Select jobs to execute", "Execute ")
_SHIPPED_PROFILES = ("slurm",)


def run_study(words: Sequence[str]) -> int:
    """Run the study and return the exit status. Raise InputError if a station's input is broken."""
    defaults = ["--snakefile", str(bundled("Snakefile")), *_DEFAULTS]
    parser, arguments = snakemake_cli.parse_args([*defaults, *_with_shipped_profiles(words)])
    study = _take_over_config(arguments)
    if arguments.cores is None and arguments.jobs is None:
        arguments.cores = snakemake_cli.parse_cores("all")
    if arguments.quiet is None and not (arguments.dryrun or arguments.verbose):
        arguments.quiet = snakemake_cli.parse_quietness(["rules", "host"])
        logger.addFilter(lambda record: not str(record.msg).startswith(_CHATTER))
    if arguments.executor in (None, "local"):
        # Under a rate limit, each finished job leaves a timer that wakes the scheduler
        # every second from then on, so that the work grows with the square of the jobs.
        arguments.max_jobs_per_timespan = None
    builds = not (arguments.dryrun or arguments.report or arguments.lint)
    with _locked(study.results) if builds else nullcontext():
        arguments.forcerun = {*(arguments.forcerun or ()), *_folders_missing_a_file(study)}
        succeeded = snakemake_cli.args_to_api(arguments, parser)
    if builds:
        if succeeded and not arguments.targets:
            print(f"The report is {study.results / 'report' / 'index.html'}", file=sys.stderr)
        _name_failures(study)
    return 0 if succeeded else 1


def _with_shipped_profiles(words: Sequence[str]) -> Iterator[str]:
    for before, word in zip(["", *words], words, strict=False):
        shipped = before == "--profile" and word in _SHIPPED_PROFILES and not Path(word).exists()
        yield str(bundled("workflow") / "profiles" / word) if shipped else word


def _take_over_config(arguments: Namespace) -> Study:
    """Check the config before Snakemake sees it, and pass its files on by name."""
    files = [str(path) for path in arguments.configfile or []]
    try:
        if arguments.directory:
            files = [str(Path(path).resolve()) for path in files]
            os.chdir(arguments.directory)
        overrides = snakemake_cli.parse_config(arguments.config)
    except (OSError, ValueError) as error:
        raise InputError(f"{error} Check --directory and --config KEY=VALUE.") from error
    arguments.directory, arguments.configfile = None, []
    arguments.config = [*(arguments.config or []), f"config_files={json.dumps(files)}"]
    return Study.load(files, overrides)


@contextmanager
def _locked(results: Path) -> Iterator[None]:
    """Hold a lock on the results that the system drops when this process ends, however it ends."""
    try:
        Path(".snakemake").mkdir(exist_ok=True)
        results.mkdir(parents=True, exist_ok=True)
        lock = (results / ".lock").open("w")
    except OSError as error:
        raise write_error(results, error) from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"Another run is writing {results}. Wait for it to end.") from None
        except OSError:
            pass  # Some cluster file systems have no locks; that is no reason not to run.
        yield


def _existing_folders(study: Study) -> Iterator[Path]:
    folders = [folder for stage in STATION_STAGES for folder in study.stage_folders(stage.name)]
    folders += [study.study_folder(stage.name) for stage in STUDY_STAGES]
    return (path for path in map(Path, folders) if path.is_dir())


def _folders_missing_a_file(study: Study) -> Iterator[str]:
    """Yield the stages from which a file was deleted: Snakemake watches only their folders."""
    for path in _existing_folders(study):
        with suppress(OSError, ValueError):
            summary = StageFolder(path).summary
            names = (*summary.tables, *summary.figures, *summary.files)
            if all((path / name).exists() for name in names):
                continue
        yield str(path)


def _name_failures(study: Study) -> None:
    summaries = [
        StageFolder(path).summary
        for path in _existing_folders(study)
        if (path / SUMMARY_NAME).exists()
    ]
    if failures := [summary.failure for summary in summaries if summary.failure]:
        raise InputError("\n".join([*failures, "All that does not depend on this was built."]))
