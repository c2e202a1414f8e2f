"""A place's true days, and a satellite that sees them too bright and too even."""

import json

import numpy as np
from daily_tables import SITE, autoregressive_table, table_of

TRUTH = autoregressive_table(6)
_NOISE = np.random.default_rng(7).normal(0, 0.02, len(TRUTH))
SATELLITE = table_of(0.56 + 0.7 * (TRUTH["kt"].to_numpy() - 0.5) + _NOISE)
POSITION = ("--lat", SITE.latitude, "--lon", SITE.longitude)


def write_days(path, table):
    table["ghi_wh_m2"].to_csv(path)
    return path


def power_reply(table=SATELLITE, latitude=SITE.latitude, longitude=SITE.longitude):
    """Return the days in the layout of NASA POWER's JSON."""
    days = table.index.strftime("%Y%m%d")
    series = {
        "ALLSKY_SFC_SW_DWN": dict(zip(days, (table["ghi_wh_m2"] * 0.0036).round(2), strict=True)),
        "T2M": dict.fromkeys(days, 18.5),
    }
    return json.dumps(
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [longitude, latitude, 60.0]},
            "properties": {"parameter": series},
            "header": {"title": "NASA/POWER", "fill_value": -999.0, "time_standard": "LST"},
            "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "MJ/m^2/day"}, "T2M": {"units": "C"}},
        }
    )
