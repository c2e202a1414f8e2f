"""The functions with which rules name inputs that depend on the station or on the plan."""

from heliosynth._workflow.paths import snakemake_can_name
from heliosynth.generators import registered_generators

GENERATORS = registered_generators()
# What `StageTables.validated` reads. Of the first three, a station has the one that fits its step.
VALIDATED = [f"validate/{name}.parquet" for name in ("hourly", "daily", "monthly", "events")]
# What a climate is made from after an adaptation. Months stand in for days that a satellite lacks.
ADAPTED = [f"adapt/{name}.parquet" for name in ("daily", "monthly", "events")]
ARMA = ["box_jenkins/orders.parquet", "box_jenkins/estimates.parquet"]


def paths_at(stations, *tables):
    """Tables, given as STAGE/FILE, at each of the stations that gets their stage."""
    return [
        f"<stations>/{station}/{table}"
        for station in stations
        for table in tables
        if STAGES.is_planned(table.split("/")[0], station)
    ]


def at_stations(stations, *tables):
    """The same as an input function, which Snakemake calls only if a target needs the rule."""
    return lambda wildcards: paths_at(stations, *tables)


def if_planned(*tables):
    """The station's own tables; none if the config skips their stage or it has no record."""
    return lambda wildcards: paths_at([wildcards.station], *tables)


def at_neighbours(*tables):
    """The tables of the station's neighbours, nearest first."""

    def paths(wildcards):
        # The positions of INMET stations are in archives that may have to be fetched first.
        for year in STUDY.missing_years:
            checkpoints.fetch_inmet.get(year=year)
        return paths_at(STUDY.neighbours(wildcards.station), *tables)

    return paths


def names_neighbours(wildcards):
    return STUDY.stations[wildcards.station].neighbours is not None


def user_files(files_of):
    """An input of the user's own files, given a function from a station to their paths.

    Their dates tell nothing, and Snakemake cannot name a file with braces in its path. So the
    script reads the paths from the param `user_files_params`, which also notices any change.
    """
    return lambda wildcards: ancient(list(filter(snakemake_can_name, files_of(wildcards.station))))


def user_files_params(files_of):
    def params(wildcards):
        paths = files_of(wildcards.station)
        return {"paths": paths, "contents": contents_version(paths)}

    return params


def record_files(station):
    """The station's own files, or else its satellite's."""
    return STUDY.files[station] or STUDY.satellite_files[station]


def reply_for_record(wildcards):
    stations = [] if STUDY.files[wildcards.station] else [wildcards.station]
    return paths_at(stations, "fetch_satellite/reply.json")


def position_of_record(wildcards):
    """The station's own record, if only its files tell where it is."""
    row = STUDY.stations[wildcards.station]
    placed = row.latitude is not None and row.longitude is not None
    return [] if placed else paths_at([wildcards.station], "clean/record.parquet")


def filled_days(wildcards):
    used = STUDY.config_of(wildcards.station).fill.use_for_fitting
    return paths_at([wildcards.station], "fill/daily.parquet") if used else []


def hours_for_sizing(wildcards):
    hourly = STUDY.config_of(wildcards.station).sizing.load_profile
    return paths_at([wildcards.station], *VALIDATED) if hourly else []


def of_each_method(ending):
    """The station's models or series, in the order of its own generate.methods."""
    return lambda wildcards: [
        f"<stations>/{wildcards.station}/generate/{method}.{ending}"
        for method in STUDY.config_of(wildcards.station).generate.methods
    ]


def arma_for(station, methods):
    """The station's ARMA model, if one of the methods takes one."""
    wanted = any("arma" in GENERATORS[method].options for method in methods)
    return paths_at([station], *ARMA) if wanted else []


def arma_to_generate(wildcards):
    return arma_for(wildcards.station, STUDY.config_of(wildcards.station).generate.methods)


def arma_to_score(wildcards):
    """The scores are of measured days, so the model of adapted days will not do."""
    station = wildcards.station
    adapted = STAGES.is_planned("adapt", station)
    return [] if adapted else arma_for(station, STUDY.config_of(station).scoreboard.methods)


def own_libraries(wildcards):
    methods = STUDY.config_of(wildcards.station).generate.methods
    counted = (f"markov/{method}.json" for method in methods if GENERATORS[method].library_classes)
    return paths_at([wildcards.station], *counted)


def pooled_libraries(wildcards):
    """The study's pooled libraries, for a station without a record."""
    station = wildcards.station
    methods = [m for m in STUDY.config_of(station).generate.methods if GENERATORS[m].pooled]
    if (
        not methods
        or STUDY.stations[station].has_record
        or STUDY.library_file(station)
        or not STAGES.is_planned("library")
        or not any(row.may_be_measured for row in STUDY.stations.values())
    ):
        return []
    return [f"<study>/library/{method}.json" for method in methods]


def pooled_stations(wildcards):
    return ["<study>/library/stations.parquet"] if pooled_libraries(wildcards) else []


def stage_files(*stations):
    """Every file of the planned stages of some stations; None stands for the whole study."""
    return [
        path
        for station in stations
        for stage in STAGES.planned(station)
        for path in STAGES.files(stage, station)
    ]


def files_of_stage(stage):
    """Every file of one stage, at each station that gets it. Naming a skipped stage builds it."""
    owners = [one for one in (*STUDY.stations, None) if STAGES.is_possible(stage, one)]
    return lambda wildcards: [path for owner in owners for path in STAGES.files(stage, owner)]


def summaries_of(station):
    return [str(STAGES.folder(stage, station) / "stage.json") for stage in STAGES.planned(station)]


def stations_with_own_models(wildcards):
    """The labels of the stations whose own settings change a model or its score."""
    names = [*MODEL_SETTINGS, "scoreboard"]
    return [
        row.station
        for station, row in STUDY.stations.items()
        if row.overrides and STUDY.settings(station, *names) != STUDY.settings(None, *names)
    ]


def series_of_pairs(wildcards):
    """Each pair's row of the sheet, and its satellite's files with their checksums."""
    files = {label: STUDY.satellite_files[label] for label in PAIRS}
    return {
        label: {
            "row": STUDY.stations[label].model_dump(mode="json", exclude={"neighbours"}),
            "paths": paths,
            "contents": contents_version(paths),
        }
        for label, paths in files.items()
    }
