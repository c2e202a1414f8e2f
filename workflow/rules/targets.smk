"""Rules that make nothing themselves, and stand for sets of files."""


rule tables:
    """Every table, model and weather file, and no picture."""
    input:
        "<provenance>/build.json",
        lambda wildcards: [
            path
            for station in (*STUDY.stations, None)
            for stage in STAGES.planned(station)
            for path in STAGES.outputs(stage, station)
        ],


rule figures:
    """Every table and figure, without the report."""
    input:
        "<provenance>/build.json",
        lambda wildcards: stage_files(*STUDY.stations, None),


# Such as all_size: one stage with its figures, at every station that gets it.
for name in STAGES.declared:

    rule:
        name:
            f"all_{name}"
        input:
            files_of_stage(name),


# A stage's folder as a target stands for its tables and figures. Snakemake lets a log be a target
# although no job writes it. It would delete a folder that was named as an output.
rule station_folder:
    input:
        lambda wildcards: STAGES.files(wildcards.stage, wildcards.station),
    log:
        "<station>/{stage}",
    wildcard_constraints:
        stage="|".join(STATION_STAGES),


rule study_folder:
    input:
        lambda wildcards: STAGES.files(wildcards.stage),
    log:
        "<study>/{stage}",
    wildcard_constraints:
        stage="|".join(name for name in STAGES.declared if name not in STATION_STAGES),
