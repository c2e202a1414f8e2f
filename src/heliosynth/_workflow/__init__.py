"""What the Snakemake workflow needs: config, station sheet, plan and job folders."""
