"""heliosynth: from station files, or twelve monthly means, to tables, figures and a report."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"

# From a station's files to its daily table.
include: "workflow/rules/fetch_inmet.smk"
include: "workflow/rules/fetch_satellite.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/validate.smk"
include: "workflow/rules/fill.smk"
include: "workflow/rules/aggregate.smk"
include: "workflow/rules/adapt.smk"

# A station's statistics, synthetic series and PV sizes.
include: "workflow/rules/distributions.smk"
include: "workflow/rules/box_jenkins.smk"
include: "workflow/rules/markov.smk"
include: "workflow/rules/generate.smk"
include: "workflow/rules/compare.smk"
include: "workflow/rules/score.smk"
include: "workflow/rules/two_state.smk"
include: "workflow/rules/hourly.smk"
include: "workflow/rules/size.smk"

# The whole study.
include: "workflow/rules/library.smk"
include: "workflow/rules/scoreboard.smk"
include: "workflow/rules/pagerank.smk"
include: "workflow/rules/campinas.smk"
include: "workflow/rules/published.smk"
include: "workflow/rules/replication.smk"
include: "workflow/rules/overview.smk"

# From the tables.
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"

# Not part of `all`: these rebuild the models that the package ships.
include: "workflow/rules/train.smk"


rule all:
    default_target: True
    input:
        REPORT / "index.html",
        lambda wildcards: files_of(*STUDY.stations, None),


rule tables:
    """Every table, model and weather file, and no picture."""
    input:
        lambda wildcards: files_of(*STUDY.stations, None, kinds=[outputs_of]),


rule figures:
    input:
        lambda wildcards: files_of(*STUDY.stations, None, kinds=[figures_of]),


# A stage's folder on the command line stands for its tables and figures.
for word, (stage, station) in FOLDER_TARGETS.items():

    rule:
        name:
            word
        input:
            outputs_of(stage, station),
            figures_of(stage, station),


onstart:
    global RUN
    RUN = Run(STUDY)


onsuccess:
    RUN.close(jobs_succeeded=True)


onerror:
    RUN.close(jobs_succeeded=False)
