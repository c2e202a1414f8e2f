"""Run the shipped workflow, or the study's own, through Snakemake's own command line."""

import io
import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import nullcontext, redirect_stderr
from pathlib import Path

from snakemake import cli as snakemake_cli
from snakemake.common import SNAKEFILE_CHOICES

from heliosynth import InputError
from heliosynth._bundle import bundled
from heliosynth._caches import redirect_caches
from heliosynth._workflow.interrupts import Interrupts
from heliosynth._workflow.plan import Study
from heliosynth._workflow.preload import preloaded_jobs
from heliosynth.output import STAGES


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
    study = _take_over_config(arguments)
    arguments.snakefile = arguments.snakefile or _find_snakefile()
    # Unlike the temporary folder, the study's is shared with a cluster's nodes.
    redirect_caches(spare=Path(".snakemake/cache"))
    _name_stage_folders(arguments, study)
    if arguments.cores is None and arguments.jobs is None:
        arguments.cores = snakemake_cli.parse_cores("all")
    local = arguments.executor in (None, "local")
    if local:
        # Under a rate limit, each finished job leaves a timer that wakes the scheduler
        # every second from then on, so that the work grows with the square of the jobs.
        arguments.max_jobs_per_timespan = None
    # A study's first run is sure to have jobs, so the server can get ready while Snakemake plans.
    server = preloaded_jobs(at_once=not study.results.exists())
    with (
        interrupts.stopping_snakemake(on_cluster=not (local or arguments.dryrun)),
        server if local and not arguments.dryrun else nullcontext(),
    ):
        return 0 if snakemake_cli.args_to_api(arguments, parser) else 1


def _find_snakefile() -> Path:
    """Return the study's own Snakefile if it has one, and else the shipped one."""
    shipped = bundled("Snakefile")
    own = next((path for path in SNAKEFILE_CHOICES if path.is_file()), shipped)
    if own.samefile(shipped):
        return shipped
    print(f"Using the study's own {own}.", file=sys.stderr)
    return own.absolute()


def _with_slurm_profile(words: Sequence[str]) -> Iterator[str]:
    for before, word in zip(["", *words], words, strict=False):
        shipped = (before, word) == ("--profile", "slurm") and not Path(word).exists()
        yield str(bundled("workflow/profiles/slurm")) if shipped else word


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


def _name_stage_folders(arguments: Namespace, study: Study) -> None:
    """Let a study-wide stage's name bring its figures too, and a forced folder force its job."""
    wide = {name for name, stage in STAGES.items() if stage.scope == "study"}
    targets = [str(study.folder(word)) if word in wide else word for word in arguments.targets]
    forced = {*(arguments.forcerun or ()), *(targets if arguments.force else ())}
    summaries = {str(Path(word, "stage.json")) for word in forced if study.stage_at(word)}
    arguments.targets, arguments.forcerun = targets, {*(arguments.forcerun or ()), *summaries}
    # The Snakefile looks for folders among the words of the command.
    sys.argv = [*sys.argv, *targets]
