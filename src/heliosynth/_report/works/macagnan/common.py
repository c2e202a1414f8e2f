"""What the tables and the figures of Macagnan's thesis share."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from heliosynth import NotEnoughData
from heliosynth._report.works.items import OTHER_STATION, OWN_STATION
from heliosynth._report.works.records import Days
from heliosynth.evaluation import WorkSources

if TYPE_CHECKING:
    import pandas as pd

NAME = "Macagnan"
CITIES = ("Porto Alegre", "São Paulo", "Brasília", "Madrid")
# His name for each process, as he spells it, and the generator that it is here.
PROCESSES = {"GRAHAN-1": "graham", "GRAHAN-2": "graham-fixed"} | {
    f"MTM-{number}": f"mtm{number}" for number in range(1, 6)
}
MEASURED_SERIES = "measured"
# The tables that a record may not allow.
_LACKS = {
    "cumulative": "No month has both enough usable days and a mean Kt from 0.15 to 0.85.",
    "curves": "The critical month has no sun, so no array can be measured against its own.",
    "differences": "The measured days give no array for a battery of eight days.",
}


def cities(sources: WorkSources) -> dict[str, Days]:
    """Return the measured days that serve for each of his four cities."""
    return {row.city: Days.of(row, row.city) for row in sources.computed("cities").itertuples()}


def at_city(sources: WorkSources, table: str, city: str) -> "pd.DataFrame":
    """Return a city's rows of a computed table."""
    days = cities(sources)[city]
    try:
        rows = sources.computed(table)
        if (rows["city"] == city).any():
            return rows[rows["city"] == city]
    except NotEnoughData:
        pass
    raise NotEnoughData(f"{days.label}: {_LACKS.get(table, 'the days do not allow this.')}")


def basis_of_all(records: Iterable[Days]) -> tuple[str, str]:
    """Return the basis and its sentence for a table or figure with several cities."""
    records = list(records)
    bases = [basis for basis in (OWN_STATION, OTHER_STATION) if basis in {x.basis for x in records}]
    return "; ".join(bases), f"The days measured at {'; '.join(x.heading for x in records)}."


def at_stations(records: Iterable[Days]) -> str:
    """Return a heading that names the stations, or counts them if they are many."""
    names = list(dict.fromkeys(days.name for days in records))
    return f"At {', '.join(names)}" if len(names) <= len(CITIES) else f"At {len(names)} stations"
