rule prune:
    """Remove the results that the study no longer makes, such as those of a removed station."""
    log:
        "<logs>/prune.log",
    params:
        leftovers=lambda wildcards: find_leftovers(STAGES),
    localrule: True
    conda:
        ENVIRONMENT
    script:
        "../scripts/prune.py"
