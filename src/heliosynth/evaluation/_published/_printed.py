"""The tables of the five works, as printed."""

from functools import cache

import pandas as pd

from heliosynth._bundle import bundled

MACAGNAN = "Macagnan"
ALVAREZ = "Alvarez"
CARVALHO = "Carvalho and Maciel"
ADARO = "Adaro and others"
SOUZA = "Souza and others"


def printed(file: str, table: str | None = None) -> pd.DataFrame:
    """Return a table's cells by ``row``, as text, since their last digit sets the tolerance."""
    rows = _read(file)
    if table is None:
        return rows.drop(columns="work")
    return rows[rows["table"] == table].drop(columns=["work", "table"])


@cache
def reasons() -> pd.DataFrame:
    """Return what is known of why cells differ. ``table`` and ``row`` may hold wildcards."""
    return _read("reasons").reset_index()


@cache
def _read(file: str) -> pd.DataFrame:
    path = bundled("resources/published") / f"{file}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False, index_col="row", encoding="utf-8")
