"""Run the computations of one work."""

import pandas as pd

from heliosynth import NotEnoughData
from heliosynth.evaluation._works import adaro, alvarez, carvalho, macagnan, souza
from heliosynth.evaluation._works.sources import WorkSources

_MODULES = {
    "macagnan": macagnan,
    "alvarez": alvarez,
    "carvalho": carvalho,
    "adaro": adaro,
    "souza": souza,
}


def work_tables(sources: WorkSources) -> tuple[dict[str, pd.DataFrame], str]:
    """Compute what a work's tables and figures need, and no other stage has stored.

    Args:
        sources: The work's stations and their stages.

    Returns:
        The tables by name, and the reason if the stations do not allow the remaining ones.
    """
    tables = {}
    try:
        for name, table in _MODULES[sources.work].compute(sources):
            tables[name] = table
    except NotEnoughData as error:
        return tables, str(error)
    return tables, ""
