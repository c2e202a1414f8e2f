"""Which of the experiment's stations takes the place of each of Alvarez's."""

from itertools import cycle
from typing import NamedTuple

from heliosynth import NotEnoughData
from heliosynth._report.works.items import OTHER_STATION, OWN_STATION
from heliosynth._report.works.station_rows import station_name
from heliosynth.evaluation import WorkSources, WorkStation, printed_table

_APPENDICES = printed_table("alvarez_appendices").drop_duplicates("station")
# The year of the experiment at each of his stations, in the order of Appendices B to G.
HIS_YEARS: dict[str, int] = dict(
    zip(_APPENDICES["station"], _APPENDICES["year"].astype(int), strict=True)
)


class Tested(NamedTuple):
    """A station of the PageRank experiment, with its year and the months that have hours."""

    station: WorkStation
    year: int
    months: list[int]

    def basis(self, code: str) -> str:
        """Return what an item of his station ``code`` rests on, if it is built here."""
        return OWN_STATION if self.station.place == code else OTHER_STATION

    def rests_on(self, code: str) -> str:
        hours = f"the measured hours of {station_name(self.station)} in {self.year}"
        if self.station.place != code:
            return f"This is not his station {code}. It rests on {hours}."
        if self.year == HIS_YEARS[code]:
            return f"Ours rests on {hours}, which is his station and his year."
        return f"Ours rests on {hours}. That is his station, but he used {HIS_YEARS[code]}."

    def other_hours(self) -> str:
        """Say why the measured hours at one of his stations differ from those that he had."""
        if self.year == HIS_YEARS.get(self.station.place):
            return "INMET reissues its files, so some hours may differ from his."
        return "Ours is for another year than his."

    def reason(self) -> str:
        """Say why our estimates there differ from his."""
        return f"{self.other_hours()} Our windows never contain the hidden hour, and his may have."


def tested_stations(sources: WorkSources) -> list[Tested]:
    """Return the work's stations that have results, or raise ``NotEnoughData``."""
    facts = sources.stage("pagerank").facts["tested"]
    tested = [
        Tested(station, facts[station.folder]["year"], facts[station.folder]["months"])
        for station in sources.stations
        if station.folder in facts
    ]
    if not tested:
        raise NotEnoughData(
            "This needs a measured year of hours. Name a station that has one in the config key "
            "works.alvarez_stations."
        )
    return tested


def in_place_of(sources: WorkSources, code: str) -> list[Tested]:
    """Return the stations of one appendix, his own first.

    Every tested station is in some appendix. Other stations are dealt in turn to the appendices
    that lack his own, or to all six if none does. They are repeated if there are too few.
    """
    tested = tested_stations(sources)
    dealt = {his: [one for one in tested if one.station.place == his] for his in HIS_YEARS}
    others = [one for one in tested if not one.station.place]
    vacant = [his for his, own in dealt.items() if not own]
    for his, other in zip(cycle(vacant or HIS_YEARS), others):
        dealt[his].append(other)
    spare = cycle(others or tested)
    for his in vacant:
        dealt[his] = dealt[his] or [next(spare)]
    return dealt[code]
