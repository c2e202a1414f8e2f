"""The checked study, and the helpers with which rules name their inputs and params."""

import shlex
import sys
from pathlib import Path

from heliosynth import InputError
from heliosynth._workflow.plan import Study
from heliosynth._workflow.reruns import code_version, contents_version, expire_non_results
from heliosynth._workflow.run import Run, refuse
from heliosynth.output import STAGES

try:
    # `heliosynth run` hands over its config files by name, as Snakemake reads UTF-8 only.
    STUDY = Study.load(config.pop("config_files", None) or workflow.overwrite_configfiles, config)
    if workflow.is_main_process:
        expire_non_results(STUDY.summaries())
except InputError as error:
    refuse(error)
config.update(STUDY.config.model_dump(mode="json"))

STATION = STUDY.results / "stations/{station}"
WHOLE_STUDY = STUDY.results / "study"
REPORT = STUDY.results / "report"
LOGS = STUDY.results / "logs"
ENVIRONMENT = str(Path(workflow.basedir) / "environment.yml")
# What `StageTables.validated` reads. Of the first three, a station has the one that fits its step.
VALIDATED = [f"validate/{name}.parquet" for name in ("hourly", "daily", "monthly", "events")]
# What `Job.climate` reads of an adaptation. Months stand in for days that a satellite lacks.
ADAPTED = [f"adapt/{name}.parquet" for name in ("daily", "monthly", "events")]
# Snakemake learns its targets only after it has read the rules.
FOLDER_TARGETS = {word: place for word in sys.argv[1:] if (place := STUDY.stage_at(word))}

# Snakemake puts the interpreter's path into shell commands unquoted, which a space breaks.
if Path(sys.executable).exists():
    sys.executable = shlex.quote(sys.executable)


wildcard_constraints:
    station=r"[A-Za-z0-9_-]+",


def station_row(wildcards):
    return STUDY.stations[wildcards.station].model_dump(mode="json", exclude={"neighbours"})


def names_neighbours(wildcards):
    return STUDY.stations[wildcards.station].neighbours is not None


def quality_settings(wildcards):
    return STUDY.quality_settings(wildcards.station)


def at_stations(stations, *tables):
    """Tables, given as STAGE/FILE, at each of the stations that gets their stage."""
    return [
        str(STUDY.results / "stations" / station / table)
        for station in stations
        for table in tables
        if not STUDY.reason_not_planned(table.split("/")[0], station)
    ]


def if_planned(*tables):
    """The station's own tables; none if the config skips their stage or it has no record."""
    return lambda wildcards: at_stations([wildcards.station], *tables)


def at_neighbours(*tables):
    """The tables of the station's neighbours, nearest first."""

    def paths(wildcards):
        # The positions of INMET stations are in archives that may have to be fetched first.
        for year in STUDY.missing_years:
            checkpoints.fetch_inmet.get(year=year)
        return at_stations(STUDY.neighbours(wildcards.station), *tables)

    return paths


def position_of_record(wildcards):
    """The station's own record, if only its files tell where it is."""
    row = STUDY.stations[wildcards.station]
    placed = row.latitude is not None and row.longitude is not None
    return [] if placed else at_stations([wildcards.station], "clean/record.parquet")


def record_files(wildcards):
    """The station's own files, or else its satellite's."""
    return STUDY.files[wildcards.station] or STUDY.satellite_files[wildcards.station]


def reply_for_record(wildcards):
    stations = [] if STUDY.files[wildcards.station] else [wildcards.station]
    return at_stations(stations, "fetch_satellite/reply.json")


def arma_of_record(wildcards):
    """The station's ARMA model, unless it may be that of adapted days."""
    stations = [] if "adapt" in STUDY.stages(wildcards.station) else [wildcards.station]
    return at_stations(stations, "box_jenkins/orders.parquet", "box_jenkins/estimates.parquet")


def outputs_of(stage, station=None):
    """All that a stage's rule writes."""
    return [path.replace("{station}", str(station)) for path in getattr(rules, stage).output]


def figures_of(stage, station=None):
    folder = STUDY.folder(stage, station)
    return [f"{folder / name}.{ending}" for name in FIGURES[stage] for ending in FIGURE_FORMATS]


def figure_outputs(stage, station):
    """The same, with each PNG marked for Snakemake's own --report."""
    marks = {"caption": CAPTION, "category": STAGES[stage].title, "subcategory": station}
    paths = figures_of(stage, station)
    return [report(path, **marks) if path.endswith(".png") else path for path in paths]


def summaries_of(station):
    return [str(STUDY.folder(stage, station) / "stage.json") for stage in STUDY.stages(station)]


def files_of(*stations, kinds=(outputs_of, figures_of)):
    """The files of every planned stage of some stations; None stands for the whole study."""
    return [
        path
        for station in stations
        for stage in STUDY.stages(station)
        for kind in kinds
        for path in kind(stage, station)
    ]
