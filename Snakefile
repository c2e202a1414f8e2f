"""heliosynth: from station files, or twelve monthly means, to tables, figures and a report."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


for _rules in sorted(Path(workflow.basedir, "workflow/rules").glob("*.smk")):
    if _rules.stem != "common":
        include: str(_rules)


rule all:
    default_target: True
    input:
        [
            folder
            for stage in STATION_STAGES
            if stage.name in workflow._rules
            for folder in STUDY.stage_folders(stage.name)
        ],
        [study_stage(stage.name) for stage in STUDY_STAGES if stage.name in workflow._rules],
