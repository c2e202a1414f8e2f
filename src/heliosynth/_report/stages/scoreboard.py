"""The report's words and figures on the generators' scores over all stations."""

from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.stages import score
from heliosynth.evaluation import scoreboard_in_words
from heliosynth.output import StageTables

TITLE = "Scoreboard"
_OVER = "over the stations with 3 or more years of usable days"
CAPTIONS = {
    "scoreboard": f"Mean absolute errors {_OVER}.",
    "bias": f"Mean errors, with their signs, {_OVER}.",
    "errors": "Each of those stations, also with Markov libraries pooled from other stations.",
    "ranking": score.RANKING_TABLE,
}
ranking = score.ranking


def findings(tables: StageTables) -> list[str]:
    return [scoreboard_in_words(tables.table("scoreboard"), tables.facts)]


def notes(tables: StageTables) -> list[str]:
    if not (stations := tables.facts["stations_with_own_models"]):
        return []
    return [
        f"The station sheet changes the settings of the models at {', '.join(stations)}, so these "
        "means mix different settings under one method's name. The pooled libraries are scored "
        "with the config's settings."
    ]


@draws("scoreboard", CAPTIONS["scoreboard"])
def scoreboard(tables: StageTables) -> Figure:
    return score.errors_by_method(tables.table("scoreboard"), signed=False)


@draws("sizing", "From twelve means: the array for 1 % failure days, against that for the record.")
def sizing(tables: StageTables) -> Figure:
    return score.sizing_by_station(tables.table("errors"))
