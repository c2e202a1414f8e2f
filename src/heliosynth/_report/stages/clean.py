"""The report's words and figure on a record as it was read."""

import numpy as np
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, DateFormatter, date2num
from matplotlib.figure import Figure

from heliosynth._report.stage_modules import draws
from heliosynth._report.style import Margins, new_figure
from heliosynth.output import StageTables
from heliosynth.quality import reading_in_words

TITLE = "Record"
CAPTIONS = {
    "record": "The values as read, on a regular grid, not yet validated.",
    "reading": "How the files were read, and the source of each reading setting.",
    "coverage": "The share of each month's intervals that have a value. Radiation counts in "
    "daylight only.",
}

_LABELS = {
    "ghi_wh_m2": "Global radiation",
    "dhi_wh_m2": "Diffuse radiation",
    "dni_wh_m2": "Beam radiation",
    "rain_mm": "Rain",
    "sunshine_h": "Sunshine",
    "temp_air_c": "Temperature",
    "temp_min_c": "Lowest temperature",
    "temp_max_c": "Highest temperature",
    "temp_dew_c": "Dew point",
    "humidity_pct": "Humidity",
    "humidity_min_pct": "Lowest humidity",
    "humidity_max_pct": "Highest humidity",
    "pressure_hpa": "Pressure",
    "wind_speed_m_s": "Wind speed",
    "wind_gust_m_s": "Gust",
    "wind_direction_deg": "Wind direction",
}


def findings(tables: StageTables) -> list[str]:
    facts = tables.facts
    kind = "sub-hourly" if facts["resolution"] == "subhourly" else facts["resolution"]
    sentences = [
        f"The record is a typical year of {kind} values: pieced together from several years, and "
        "partly modelled."
        if tables.typical_year
        else f"The record has {kind} values from {facts['first_day']} to {facts['last_day']}."
    ]
    if tables.satellite:
        sentences.append("Its irradiation is estimated by satellite or reanalysis, not measured.")
    return [*sentences, f"{'. '.join(reading_in_words(tables.table('reading')))}."]


@draws("coverage", CAPTIONS["coverage"])
def coverage(tables: StageTables) -> Figure:
    """Draw a strip for each variable, shaded by the share of a month that has values."""
    table = tables.table("coverage")
    shares = table.pivot(index="start", columns="variable", values="coverage_pct")
    shares = shares[table["variable"].unique()]
    edges = date2num([*shares.index, table["end"].max()])

    figure, axes = new_figure(
        height_in=1.3 + 0.22 * shares.shape[1], margins=Margins(left=1.5, right=1.0)
    )
    rows = np.arange(shares.shape[1] + 1)
    mesh = axes.pcolormesh(edges, rows, shares.T, vmin=0, vmax=100, cmap="Blues")
    axes.hlines(rows, *edges[[0, -1]], color="white", linewidth=2)
    axes.set_yticks(rows[:-1] + 0.5, [_LABELS[name] for name in shares])
    axes.set(
        ylim=(rows[-1], 0), xlabel="Month of the typical year" if tables.typical_year else "Date"
    )
    axes.grid(visible=False)
    locator = AutoDateLocator()
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        DateFormatter("%b") if tables.typical_year else ConciseDateFormatter(locator)
    )
    figure.colorbar(mesh, cax=axes.inset_axes((1.03, 0, 0.035, 1)), label="With a value (%)")
    return figure
