rule fetch_satellite:
    """Ask a service for the station's satellite series, unless its reply is in the cache."""
    input:
        record=position_of_record,
        retry=retry("fetch_satellite"),
    output:
        reply="<station>/fetch_satellite/reply.json",
        facts="<station>/fetch_satellite/facts.json",
    log:
        "<logs>/{station}/fetch_satellite.log",
    params:
        stage=stage_params("fetch_satellite", scope="source", essential=True),
        settings=settings("satellite"),
    # Compute nodes often have no way out to the network.
    localrule: True
    resources:
        # The profile allows four at once. The cache's locks hold the same limit across runs.
        satellite_requests=1,
        mem_mb=1000,
        runtime=30,
    conda:
        ENVIRONMENT
    script:
        "../scripts/fetch_satellite.py"


rule plot_fetch_satellite:
    input:
        rules.fetch_satellite.output,
    output:
        summary="<station>/fetch_satellite/stage.json",
    log:
        "<logs>/{station}/plot_fetch_satellite.log",
    params:
        code=wording_version("fetch_satellite"),
    priority: -1
    resources:
        mem_mb=1000,
        runtime=10,
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot.py"
