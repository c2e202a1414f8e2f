# An archive that is there is an input: no rule may own it, or a forced run would delete it.
if STUDY.missing_years:

    checkpoint fetch_inmet:
        """Download one of INMET's yearly archives."""
        output:
            archive=str(STUDY.archive_folder / "{year}.zip"),
        wildcard_constraints:
            year="|".join(map(str, STUDY.missing_years)),
        log:
            "<logs>/fetch_inmet_{year}.log",
        params:
            settings=settings("inmet"),
        # Compute nodes often have no way out to the network.
        localrule: True
        resources:
            mem_mb=500,
            runtime=60,
        conda:
            ENVIRONMENT
        script:
            "../scripts/fetch_inmet.py"
