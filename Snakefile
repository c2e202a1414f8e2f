"""heliosynth: from station files, or twelve monthly means, to tables, figures and a report."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"


for _rules in sorted(Path(workflow.basedir, "workflow/rules").glob("*.smk")):
    if _rules.stem not in ("common", "report", "overview"):
        include: str(_rules)


include: "workflow/rules/overview.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        REPORT / "index.html",
