"""What Snakemake lacks: the checked config and station sheet, the plan, and the launcher."""
