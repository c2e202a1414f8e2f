rule distributions:
    """Fit fifteen distributions to the typical year of irradiance and wind."""
    input:
        validated=[f"<station>/{name}" for name in VALIDATED],
        daily="<station>/aggregate/daily.parquet",
        retry=retry("distributions"),
    output:
        days=table("<station>/distributions/days.parquet", "date:date irradiance_w_m2"),
        typical_year=table(
            "<station>/distributions/typical_year.parquet",
            "month:int64 day:int64 irradiance_w_m2",
        ),
        boxes=table(
            "<station>/distributions/boxes.parquet",
            "variable:text year:int32 month:int32 min q1 median q3 max days:int64",
        ),
        fits=table(
            "<station>/distributions/fits.parquet",
            "variable:text rank:int64 distribution:text parameters:text parameter_1 parameter_2 "
            "parameter_3 mean log_likelihood aic ks ks_p ks_bootstrap_p anderson_darling "
            "anderson_darling_bootstrap_p chi_square chi_square_p resamples:int64 note:text "
            "rejected:bool",
            gathered=True,
        ),
        densities=table(
            "<station>/distributions/densities.parquet",
            "variable:text distribution:text rank:int64 label:text value density",
        ),
        quantiles=table(
            "<station>/distributions/quantiles.parquet",
            "variable:text distribution:text rank:int64 label:text value fitted",
        ),
        facts="<station>/distributions/facts.json",
    log:
        "<logs>/{station}/distributions.log",
    params:
        stage=stage_params("distributions", scope="record"),
        settings=settings("distributions", "quality"),
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/distributions.py"


rule plot_distributions:
    input:
        rules.distributions.output,
    output:
        typical_year=figure("<station>/distributions/typical_year"),
        fits=figure("<station>/distributions/fits"),
        summary="<station>/distributions/stage.json",
    log:
        "<logs>/{station}/plot_distributions.log",
    params:
        code=wording_version("distributions"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
