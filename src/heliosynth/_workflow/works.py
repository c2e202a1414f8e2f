"""Which stations and stages each of the five works is rebuilt from."""

from itertools import islice
from typing import Any, NamedTuple

from heliosynth._workflow.plan import Study
from heliosynth._workflow.stages import Stages


class ReadStages(NamedTuple):
    """The stages that a work reads at each of its stations, and those of the whole study."""

    of_stations: tuple[str, ...]
    of_study: tuple[str, ...]


# In the order of the report. Every work reads aggregate, which tells whether a station is measured.
WORK_STAGES = {
    "macagnan": ReadStages(("aggregate",), ("published",)),
    "alvarez": ReadStages(("validate", "aggregate"), ("published", "pagerank")),
    "carvalho": ReadStages(("aggregate",), ("published",)),
    "adaro": ReadStages(("aggregate",), ("published",)),
    "souza": ReadStages(("validate", "aggregate", "distributions"), ("published",)),
}
# A work that the config gives no station chooses among this many, so that its time does not grow
# with the study.
_MOST_CANDIDATES = 5


def work_plan(stages: Stages, work: str) -> dict[str, Any]:
    """Return what ``open_work`` needs to know, as values that JSON can hold."""
    study = stages.study
    places, named = _places(study, work), _named_stations(study, work)
    measured = (folder for folder, row in study.stations.items() if row.may_be_measured)
    folders = named or list(islice(measured, _MOST_CANDIDATES))
    rows, read = [study.stations[folder] for folder in folders], WORK_STAGES[work]
    return {
        "work": work,
        "named": bool(named),
        "stations": [
            {
                "label": row.station,
                "folder": row.folder,
                "name": row.name,
                "place": places.get(row.station, ""),
                "stages": [one for one in read.of_stations if stages.is_planned(one, row.folder)],
            }
            for row in rows
        ],
        "stages": [one for one in read.of_study if stages.is_planned(one)],
        "seed": study.config.seed,
        "replication": study.config.replication.model_dump(mode="json"),
    }


def work_inputs(stages: Stages, work: str, *, with_figures: bool = False) -> list[str]:
    """Return the files that a work reads. It may show the figures of the study's own stages."""
    plan = work_plan(stages, work)
    files_of = stages.files if with_figures else stages.outputs
    paths = [path for stage in plan["stages"] for path in files_of(stage)]
    for station in plan["stations"]:
        paths += [
            p for stage in station["stages"] for p in stages.outputs(stage, station["folder"])
        ]
    return paths


def _named_stations(study: Study, work: str) -> list[str]:
    if labels := getattr(study.config.works, f"{work}_stations"):
        return study.folders_of(labels)
    own = study.folders_of(_places(study, work))
    # Alvarez's appendices are built for every station of his experiment.
    return list(dict.fromkeys([*own, *study.pagerank_stations])) if work == "alvarez" else own


def _places(study: Study, work: str) -> dict[str, str]:
    """Return the author's place that each station is, by the station's label."""
    replication = study.config.replication
    stations: dict[Any, str] = {
        "macagnan": replication.macagnan_stations,
        "alvarez": {code: code for code in replication.alvarez_stations},
        "souza": replication.souza_stations,
    }.get(work, {})  # type: ignore[assignment]
    return {label: place for place, label in stations.items()}
