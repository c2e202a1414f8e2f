"""A table with a row for each parameter and time, as one with a column for each parameter."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa

from heliosynth.readers._tables.table import Table

_PARAMETER = (
    r"(?:param(?:eter|etre|etro)?|variable|variavel|var|element|measure(?:ment)?|metric|quantity"
    r"|sensor|observation|datatype|messgroe?(?:ss|ß)e|grandeur)(?: ?(?:name|id|code))?"
)
_VALUE = r"(?:values?|val|valor|valeur|valore|wert|messwert|waarde|result|reading)(?: ?[(\[].*)?"
_UNIT = r"units?|unidade?|einheit|unite|uom"
_MOST_PARAMETERS = 200


def widened(table: Table, time_columns: Collection[int]) -> Table:
    """Return a long table with a new column for each parameter, and any other table as it is."""
    parameter, value = table.find(_PARAMETER), table.find(_VALUE)
    if parameter is None or value is None:
        return table
    labels = table.cells(parameter).to_pandas()
    if (unit := table.find(_UNIT)) is not None:
        units = table.cells(unit).to_pandas()
        labels = labels.where(units == "", labels + " (" + units + ")")
    codes, names = pd.factorize(labels)
    if len(names) > _MOST_PARAMETERS:
        return table
    titles = list(table.titles)
    own_unit = titles[value][len(titles[value].split("(")[0].split("[")[0]) :]
    if len(names) == 1:
        titles[value] = f"{titles[value]} ({names[0]})"
        return replace(table, titles=titles)
    keys = pd.DataFrame({column: table.cells(column).to_pandas() for column in time_columns})
    # A repeated time gets a row of its own, and is then judged like any duplicate.
    keys["repeat"] = keys.assign(code=codes).groupby([*keys, "code"]).cumcount()
    rows = keys.groupby(list(keys), sort=False).ngroup().to_numpy()
    firsts = np.unique(rows, return_index=True)[1]
    places = np.full((len(firsts), len(titles) + len(names)), -1)
    for column in set(range(len(titles))) - {parameter, value}:
        places[:, column] = np.where(table.widths > column, table.starts + column, -1)[firsts]
    places[rows, len(titles) + codes] = np.where(table.widths > value, table.starts + value, -1)
    titles[parameter] = titles[value] = ""
    width = places.shape[1]
    return replace(
        table,
        titles=[*titles, *(f"{name} {own_unit}".strip() for name in names)],
        flat=table.flat.take(pa.array(places.ravel(), mask=places.ravel() < 0)).fill_null(""),
        starts=np.arange(len(firsts)) * width,
        widths=np.full(len(firsts), width),
        line_numbers=table.line_numbers[firsts],
    )
