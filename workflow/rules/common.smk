"""The checked study, and the few helpers with which every rule names its files and params."""

import json
import shlex
import sys
from pathlib import Path

from heliosynth._errors import InputError
from heliosynth._workflow._plan import Study
from heliosynth._workflow._stages import STAGES, STATION_STAGES, STUDY_STAGES

try:
    # `heliosynth run` hands over its config files by name, as Snakemake reads UTF-8 only.
    STUDY = Study.load(
        config.get("config_files") or workflow.overwrite_configfiles or [],
        {key: value for key, value in config.items() if key != "config_files"},
    )
except InputError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)

REPORT = STUDY.results / "report"
ENVIRONMENT = str(Path(workflow.basedir) / "environment.yml")
CAPTION = str(Path(workflow.basedir) / "workflow" / "report" / "figure.rst")

# Snakemake puts the interpreter's path into shell commands unquoted, which a space breaks.
if Path(sys.executable).exists():
    sys.executable = shlex.quote(sys.executable)


wildcard_constraints:
    station=r"[A-Za-z0-9_-]+",


def _figures_in(folder, stage, subcategory=None):
    return report(
        directory(folder),
        patterns=["{figure}.png"],
        caption=CAPTION,
        category=STAGES[stage].title if stage in STAGES else stage,
        subcategory=subcategory,
    )


def station_output(stage):
    return _figures_in(STUDY.station_folder("{station}", stage), stage, "{station}")


def study_output(stage):
    return _figures_in(STUDY.study_folder(stage), stage)


def station_log(stage):
    return str(STUDY.results / "logs" / "{station}" / f"{stage}.log")


def study_log(stage):
    return str(STUDY.results / "logs" / f"{stage}.log")


def job_params(stage, *sections):
    """The seed, the station's row, the named sections of the config, and a digest of the code."""
    return lambda wildcards: STUDY.job_params(stage, sections, wildcards.get("station"))


def station_stage(*stages):
    """Earlier stages of the same station, without those that the station does not get."""
    return lambda wildcards: [
        folder for stage in stages for folder in STUDY.stage_folders(stage, [wildcards.station])
    ]


def neighbour_stages(stage):
    """A stage of each of the station's neighbours, nearest first."""

    def folders(wildcards):
        # The positions of INMET stations are in archives that may have to be fetched first.
        for year in STUDY.missing_years:
            checkpoints.fetch_inmet.get(year=year)
        return STUDY.stage_folders(stage, STUDY.neighbours(wildcards.station))

    return folders


def every_station(stage, labels=None, setting=""):
    """A stage of all stations that get it, or of those whose labels a setting lists."""
    if labels is None:
        return STUDY.stage_folders(stage)
    return STUDY.stage_folders(stage, [STUDY.folder_of(label, setting) for label in labels])


def study_stage(stage):
    """A stage of the whole study; nothing if the config skips it."""
    return [] if stage in STUDY.config.skip else [STUDY.study_folder(stage)]
