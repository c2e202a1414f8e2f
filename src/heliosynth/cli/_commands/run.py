"""``heliosynth run``"""

import typer


def run(context: typer.Context) -> None:
    """Run the study in this folder: every table, figure and the report.

    Reads config/config.yaml and uses all cores. Further words go to Snakemake, such as
    --configfile FILE, --cores 1, --dry-run, --config seed=2, --profile slurm, or a stage to stop
    at, such as results/stations/NAME/validate.
    """
    from heliosynth._workflow.launch import run_study

    raise typer.Exit(run_study(context.args))
