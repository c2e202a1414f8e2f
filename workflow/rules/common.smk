"""The checked study, and the functions with which a rule declares itself a stage."""

import shlex
import sys
from pathlib import Path

from heliosynth._bundle import bundled
from heliosynth._workflow.code_versions import (
    code_version,
    contents_version,
    items_version,
    library_versions,
    page_version,
    plugins_for,
    wording_version,
)
from heliosynth._workflow.leftovers import find_leftovers
from heliosynth._workflow.paths import expand_path
from heliosynth._workflow.plan import Study
from heliosynth._workflow.provenance import planned_build
from heliosynth._workflow.retries import MARKER, stages_to_retry
from heliosynth._workflow.run import open_run, refusing_bad_input
from heliosynth._workflow.stages import Stages
from heliosynth._workflow.works import WORK_STAGES, work_inputs, work_plan
from heliosynth.generators import MarkovSettings

# A module that was given no config still follows the command line.
GIVEN = dict(config or workflow.config_settings.overwrite_config)
with refusing_bad_input():
    # `heliosynth run` hands over its config files by name, as Snakemake reads UTF-8 only.
    STUDY = Study.load(GIVEN.pop("config_files", None) or workflow.configfiles, GIVEN)
STAGES = Stages(STUDY, rules)
# The Snakefile fills this in when it has read all stages.
TO_RETRY = set()

ENVIRONMENT = str(bundled("environment.yml"))
FIGURE_FORMATS = list(dict.fromkeys(["png", *STUDY.config.figure_formats]))
FIGURE_SETTINGS = STUDY.config.figures.model_dump()
# The library that markov.library names is an input of the one stage that uses it.
MODEL_SETTINGS = [
    *(f"markov.{key}" for key in MarkovSettings.model_fields if key != "library"),
    *("box_jenkins", "generate.placement", "generate.options", "two_state.rain_rule"),
]
PLUGINS = tuple(map(expand_path, STUDY.config.plugins))

# Snakemake puts the interpreter's path into shell commands unquoted, which a space breaks.
if Path(sys.executable).exists():
    sys.executable = shlex.quote(sys.executable)


pathvars:
    station=str(STUDY.results / "stations/{station}"),
    stations=str(STUDY.results / "stations"),
    study=str(STUDY.results / "study"),
    report=str(STUDY.results / "report"),
    paper=str(STUDY.results / "paper"),
    provenance=str(STUDY.results / "provenance"),
    logs=str(STUDY.results / "logs"),


wildcard_constraints:
    station=r"[A-Za-z0-9_-]+",


table = STAGES.table


def stage_params(name, scope, **choices):
    """Declare a stage (see `Stages.declare`), and return the param that `open_stage` reads."""
    STAGES.declare(name, scope, **choices)

    def params(wildcards):
        station, declared = wildcards.get("station"), STAGES.declared[name]
        row = STUDY.stations[station] if station else None
        plugins, plugin_code = plugins_for(name, PLUGINS)
        return {
            "name": name,
            "seed": STUDY.config.seed,
            "row": row.model_dump(mode="json", exclude={"neighbours"}) if row else {},
            "columns": declared.columns,
            "gathered": declared.gathered,
            "plugins": plugins,
            "code": code_version(name) + plugin_code,
            "versions": library_versions(),
        }

    return params


def settings(*names):
    """Config sections, or keys written SECTION.KEY, with the station's own values in place."""
    return lambda wildcards: STUDY.settings(wildcards.get("station"), *names)


def model_settings(wildcards):
    """All settings that shape a daily model, for `ModelSettings.from_config`."""
    return STUDY.settings(wildcards.get("station"), *MODEL_SETTINGS)


def retry(name):
    """An input that is newer than the stage's files if they hold no results, and ancient if not."""

    def marker(wildcards):
        again = (name, wildcards.get("station")) in TO_RETRY
        return str(MARKER) if again else ancient(str(MARKER))

    return marker


def figure(path):
    """A figure's files, given without the ending. The PNG also goes into Snakemake's --report."""
    marks = {
        "caption": str(bundled("workflow/report/figure.rst")),
        "category": lambda wildcards: title_of(Path(path).parent.name),
        "subcategory": "{station}" if path.startswith("<station>") else None,
    }
    return [report(f"{path}.png", **marks), *(f"{path}.{ending}" for ending in FIGURE_FORMATS[1:])]


def title_of(stage):
    from heliosynth.output import stage_title

    return stage_title(stage)


def installed_fonts():
    """Which of the config's fonts are installed, so that installing one redraws the figures."""
    figures = STUDY.config.figures
    if not figures.model_fields_set & {"font", "fallback_fonts"}:
        return []
    from heliosynth._report.fonts import installed_as

    return [installed_as(name) for name in (figures.font, *figures.fallback_fonts)]
