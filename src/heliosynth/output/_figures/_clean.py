"""When each of a station's variables was measured."""

import numpy as np
import pandas as pd
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter, DateFormatter, date2num
from matplotlib.figure import Figure

from heliosynth._record import Record
from heliosynth.output._figures.style import new_figure
from heliosynth.readers import sunlight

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


def coverage_figure(record: Record) -> Figure:
    """Return a strip for each variable, shaded by the share of a month that has values."""
    times = pd.DatetimeIndex(record.frame.index).tz_localize(None).to_numpy()
    months = times.astype("datetime64[M]")
    present = record.frame.notna().astype("float32")
    if record.resolution in ("hourly", "subhourly"):
        # Many stations leave radiation empty at night, which is no gap.
        step_s = int(record.step.total_seconds())
        ends_s = times.astype("datetime64[s]").astype(np.int64)
        night = sunlight(record.site, ends_s - step_s, step_s) == 0
        present.loc[night, present.columns.str.contains("wh_m2|sunshine")] = np.nan
    shares = present.groupby(months.astype(np.int64)).mean()
    edges = np.append(np.unique(months).astype(times.dtype), times[-1])
    edges[0] = times[0]

    figure, axes = new_figure(height_in=1.3 + 0.22 * shares.shape[1])
    rows = np.arange(shares.shape[1] + 1)
    mesh = axes.pcolormesh(date2num(edges), rows, 100 * shares.T, vmin=0, vmax=100, cmap="Blues")
    axes.hlines(rows, *date2num(edges[[0, -1]]), color="white", linewidth=2)
    axes.set_yticks(rows[:-1] + 0.5, [_LABELS[name] for name in shares])
    axes.set(
        ylim=(rows[-1], 0), xlabel="Month of the typical year" if record.typical_year else "Date"
    )
    axes.grid(visible=False)
    locator = AutoDateLocator()
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        DateFormatter("%b") if record.typical_year else ConciseDateFormatter(locator)
    )
    figure.colorbar(mesh, label="With a value [%]", aspect=10)
    return figure
