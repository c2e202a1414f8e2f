"""The stages of a study, in the order of the report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Stage:
    """A rule of the workflow, whose job leaves one folder."""

    name: str
    title: str
    # The stage is of no use to a station that has only twelve means.
    needs_record: bool = False
    # Later stages cannot do without it, so the config cannot skip it.
    essential: bool = False


STATION_STAGES = (
    Stage("clean", "Record", needs_record=True, essential=True),
    Stage("validate", "Validation and sensor health", needs_record=True, essential=True),
    Stage("fill", "Gap filling", needs_record=True),
    Stage("aggregate", "Daily and monthly clearness", needs_record=True, essential=True),
    Stage("distributions", "Fitted distributions", needs_record=True),
    Stage("box_jenkins", "Box-Jenkins analysis", needs_record=True),
    Stage("markov", "Markov libraries", needs_record=True),
    Stage("generate", "Synthetic days", essential=True),
    Stage("compare", "Validation of the synthetic days"),
    Stage("score", "Scores of the generators", needs_record=True),
    Stage("two_state", "Two-state weather"),
    Stage("hourly", "Synthetic hours and weather files"),
    Stage("size", "Stand-alone PV"),
)
STUDY_STAGES = (
    Stage("overview", "All stations", essential=True),
    Stage("scoreboard", "Scoreboard"),
    Stage("published", "Published numbers"),
    Stage("replication", "Replication on today's data"),
    Stage("pagerank", "PageRank gap filling"),
    Stage("library", "Pooled Markov libraries"),
    Stage("campinas", "Two-state weather at Campinas"),
)
STAGES = {stage.name: stage for stage in (*STATION_STAGES, *STUDY_STAGES)}
