"""heliosynth: from station files, or twelve monthly means, to tables, figures and a report."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"

# From a station's files to its daily table.
include: "workflow/rules/fetch_inmet.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/validate.smk"
include: "workflow/rules/fill.smk"
include: "workflow/rules/aggregate.smk"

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
include: "workflow/rules/report.smk"

# Not part of `all`: this rebuilds the daily model that the package ships.
include: "workflow/rules/train_persistent.smk"


rule all:
    default_target: True
    input:
        REPORT / "index.html",
