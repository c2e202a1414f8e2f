"""``heliosynth run``"""

import typer


def run(context: typer.Context) -> None:
    """Run the study in this folder: every table, figure and the report.

    Reads config/config.yaml and uses all cores. If the study has a Snakefile of its own, that one
    is run. Further words go to Snakemake, such as --configfile FILE, --cores 1, --dry-run,
    --config seed=2, --profile slurm, or a stage to stop at, such as results/stations/NAME/validate.
    """
    from heliosynth._workflow.interrupts import ending_on_signals

    # Importing Snakemake takes a second, in which Ctrl-C must work too.
    with ending_on_signals() as interrupts:
        from heliosynth._workflow.launch import run_study

        status = run_study(context.args, interrupts)
    raise typer.Exit(status)
