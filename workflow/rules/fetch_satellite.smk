rule fetch_satellite:
    """Ask a service for the station's satellite series, unless its reply is in the cache."""
    input:
        record=position_of_record,
    output:
        reply=STATION / "fetch_satellite/reply.json",
        summary=STATION / "fetch_satellite/stage.json",
    log:
        LOGS / "{station}/fetch_satellite.log",
    params:
        settings=config["satellite"] | {"cache_folder": str(STUDY.satellite_cache)},
        station=station_row,
        seed=config["seed"],
        code=code_version("fetch_satellite"),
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
