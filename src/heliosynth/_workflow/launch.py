"""Run the shipped workflow, or the study's own, through Snakemake's own command line."""

import io
import json
import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, redirect_stderr
from functools import partial
from pathlib import Path

from snakemake import cli as snakemake_cli

from heliosynth import HeliosynthWarning, InputError
from heliosynth._bundle import bundled
from heliosynth._caches import redirect_caches
from heliosynth._errors import did_you_mean
from heliosynth._workflow.interrupts import Interrupts
from heliosynth._workflow.paths import own_snakefile
from heliosynth._workflow.plan import Study
from heliosynth._workflow.preload import preloaded_jobs
from heliosynth._workflow.run import supervising
from heliosynth.output import STAGES

_ONLY_SHOWING = (
    *("dryrun", "dag", "rulegraph", "filegraph", "d3dag", "summary", "detailed_summary", "lint"),
    *("list_rules", "list_target_rules", "list_changes", "list_untracked", "report", "archive"),
)


def run_study(words: Sequence[str], interrupts: Interrupts) -> int:
    """Run Snakemake, by default on all cores. Return the exit status."""
    defaults = ["--workflow-profile", str(bundled("profiles/default"))]
    said = io.StringIO()
    try:
        with redirect_stderr(said):  # It would name the profile's path.
            parser, arguments = snakemake_cli.parse_args([*defaults, *_with_slurm_profile(words)])
    except SystemExit:
        sys.stderr.write(said.getvalue())
        raise
    if arguments.snakefile and Path(arguments.snakefile).exists():
        # As in Snakemake, the path is not relative to --directory.
        arguments.snakefile = Path(arguments.snakefile).absolute()
    _enter_directory(arguments)
    arguments.snakefile = arguments.snakefile or _find_snakefile()
    shipped = Path(arguments.snakefile).resolve() == bundled("Snakefile").resolve()
    # A study's own Snakefile gets its config from Snakemake, as its own rules expect.
    study = _pass_config_by_name(arguments) if shipped else None
    # Unlike the temporary folder, the study's is shared with a cluster's nodes.
    redirect_caches(spare=Path(".snakemake/cache"))
    _translate_targets(arguments, study)
    if arguments.cores is None and arguments.jobs is None:
        arguments.cores = snakemake_cli.parse_cores("all")
    local = arguments.executor in (None, "local")
    if local:
        # Under a rate limit, each finished job leaves a timer that wakes the scheduler
        # every second from then on, so that the work grows with the square of the jobs.
        arguments.max_jobs_per_timespan = None
    # A study's first run is sure to have jobs, so the server can get ready while Snakemake plans.
    server = preloaded_jobs(at_once=study is not None and not study.results.exists())
    with (
        interrupts.stopping_snakemake(on_cluster=not (local or arguments.dryrun)),
        server if local and not arguments.dryrun else nullcontext(),
        supervising(_runs_jobs(arguments)) as runs,
    ):
        succeeded = snakemake_cli.args_to_api(arguments, parser)
        for run in runs.values():
            if not run.is_closed:
                run.close(partial(print, file=sys.stderr), jobs_succeeded=succeeded)
    return 0 if succeeded else 1


def _runs_jobs(arguments: Namespace) -> bool:
    """Say whether the command builds results, and does not only show or check the workflow."""
    return not any(getattr(arguments, option, None) for option in _ONLY_SHOWING)


def _find_snakefile() -> Path:
    """Return the study's own Snakefile if it has one, and else the shipped one."""
    if (own := own_snakefile()) is None:
        return bundled("Snakefile")
    print(f"Using the study's own {own}.", file=sys.stderr)
    return own.absolute()


def _with_slurm_profile(words: Sequence[str]) -> Iterator[str]:
    for before, word in zip(["", *words], words, strict=False):
        shipped = (before, word) == ("--profile", "slurm") and not Path(word).exists()
        yield str(bundled("workflow/profiles/slurm")) if shipped else word


def _enter_directory(arguments: Namespace) -> None:
    if not arguments.directory:
        return
    arguments.configfile = [Path(path).resolve() for path in arguments.configfile or []]
    try:
        os.chdir(arguments.directory)
    except OSError as error:
        raise InputError(f"{error} Check --directory.") from error
    arguments.directory = None


def _pass_config_by_name(arguments: Namespace) -> Study:
    """Check the config before Snakemake sees it, and pass its files on by name.

    Snakemake reads only UTF-8, and would turn the station 0123 into the number 83.
    """
    files = [str(path) for path in arguments.configfile or []]
    try:
        overrides = snakemake_cli.parse_config(arguments.config)
    except ValueError as error:
        raise InputError(f"{error} Check --config KEY=VALUE.") from error
    arguments.configfile = []
    arguments.config = [*(arguments.config or []), f"config_files={json.dumps(files)}"]
    # The Snakefile loads the study again, and gives its warnings.
    with warnings.catch_warnings(action="ignore", category=HeliosynthWarning):
        return Study.load(files, overrides)


def _translate_targets(arguments: Namespace, study: Study | None) -> None:
    """Let a stage's name stand for all its files, and let forcing a folder force its tables."""
    if study:
        arguments.targets = [_target(word, study) for word in arguments.targets]
    forced = {*(arguments.forcerun or ()), *(arguments.targets if arguments.force else ())}
    computing = set()
    for word in forced:
        folder = Path(word).parent if Path(word).name == "stage.json" else Path(word)
        if folder.name in STAGES and folder.parent != Path():
            computing.add(str(folder / "facts.json"))
        elif study and word.removeprefix("all_") in STAGES:
            computing.add(word.removeprefix("all_"))
    arguments.forcerun = {*(arguments.forcerun or ()), *computing}


def _target(word: str, study: Study) -> str:
    if word in STAGES:
        return f"all_{word}"
    # Snakemake matches a path as it is spelt, so spell it from the results folder.
    path, results = Path(word).resolve(), study.results.resolve()
    if len(Path(word).parts) < 2 or not path.is_relative_to(results):
        return word
    inside = path.relative_to(results)
    if inside.parts[:1] == ("stations",) and inside.parts[1:]:
        _check_station(inside.parts[1], inside.parts[2:3], word, study)
    return str(study.results / inside)


def _check_station(station: str, stage: Sequence[str], target: str, study: Study) -> None:
    if station not in study.stations:
        hint = did_you_mean(station, list(study.stations))
        raise InputError(f"{target}: '{station}' is not in the station sheet. {hint}")
    needs_record = any(name in STAGES and STAGES[name].scope != "station" for name in stage)
    if needs_record and not study.stations[station].has_record:
        raise InputError(
            f"{target}: this stage needs a record, and the station has twelve monthly means. "
            "Give it files in the station sheet, or choose a stage such as generate or size."
        )
