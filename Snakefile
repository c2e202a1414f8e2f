"""heliosynth: from station files, or twelve monthly means, to tables, figures and a report.

The report shows the stages in the order in which their rules are included here.
"""

from snakemake.logging import logger
from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/inputs.smk"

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
include: "workflow/rules/overview.smk"
include: "workflow/rules/scoreboard.smk"
include: "workflow/rules/published.smk"
include: "workflow/rules/replication.smk"
include: "workflow/rules/pagerank.smk"
include: "workflow/rules/library.smk"
include: "workflow/rules/campinas.smk"
include: "workflow/rules/works.smk"

# Only on request: these rebuild the models that the package ships.
include: "workflow/rules/train_persistent.smk"
include: "workflow/rules/train_hourly.smk"

# Only on request: the accuracy study behind docs/accuracy.md.
include: "workflow/rules/accuracy.smk"
include: "workflow/rules/satellite_accuracy.smk"

# These follow from the stages above.
include: "workflow/rules/provenance.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/prune.smk"
include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        "<report>/index.html",
        "<provenance>/build.json",
        lambda wildcards: stage_files(*STUDY.stations, None),


with refusing_bad_input():
    STAGES.check()
    if workflow.is_main_process:
        TO_RETRY.update(stages_to_retry(STAGES))
# Inside a module, the rule may have been given another name.
RUN = open_run(STAGES, prune_rule=rules.prune.rule.name)


onstart:
    RUN.start()


onsuccess:
    RUN.close(logger.warning, jobs_succeeded=True)


onerror:
    RUN.close(logger.warning, jobs_succeeded=False)
