"""A small study with the gaps, faults and neighbours that each setting needs in order to matter."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import lfilter
from station_files import SITE, daily_weather, hourly_weather
from studies import MADRID_KT

from heliosynth.generators import count_libraries
from heliosynth.output import save_library
from heliosynth.solar._geometry import daily_h0_wh_m2

FAR = replace(SITE, latitude=-10.0)


def _row(station, east_deg=0.0, latitude=SITE.latitude, **cells):
    place = {"latitude": latitude, "longitude": SITE.longitude + east_deg}
    return {"station": station, "files": f"{station}.csv"} | place | cells


SHEETS = {
    "ground": [
        _row("days", 10),
        _row("near", 10.2),
        _row("nearby", 10.5),
        _row("far", latitude=FAR.latitude),
        _row("hours"),
        _row("means", latitude=40.6, files="", monthly_kt=MADRID_KT),
    ],
    "special": [
        _row("A841"),
        _row("A858", neighbours="A841"),
        _row("doubtful", 20),
        _row("minutes"),
        _row("sunshine"),
        _row("pair", files="hours.csv", satellite_files="satellite.csv"),
    ],
    "satellites": [
        _row("power", files="", source="nasa-power"),
        _row("pvgis", files="", source="pvgis"),
    ],
    "inmet": [{"station": "A900", "years": "2020"}],
}


def write_records(folder):
    """Write every file that the sheets and the changed settings name."""
    # In three years of these days, AIC prefers ARMA(1,1) and BIC prefers AR(1). The residuals of
    # AR(1) fail the Ljung-Box test over 10 lags and pass it over 90.
    _arma_days("2013", 3, ar=0.55, ma=-0.1, seed=9).to_csv(folder / "doubtful.csv")
    days = _arma_days("2011", 10, ar=0.7, ma=-0.4, seed=0)
    days.loc["2020-01-01":"2020-08-31"] *= 0.82  # Haze, unless no neighbour shares it.
    rng = np.random.default_rng(1)
    for name in ("near", "nearby"):
        (days * rng.normal(1, 0.03, (len(days), 1)))["2018":].round().to_csv(folder / f"{name}.csv")
    days.loc["2019-03-01":"2019-06-30"] *= 0.6
    days.drop(days.index[-200:-188]).round().to_csv(folder / "days.csv")
    far = daily_weather("2015-01-01", 4 * 365, FAR, seed=2)
    far.to_csv(folder / "far.csv")

    hours = hourly_weather("2019-01-01 04:00", 730)
    totals = hours["ghi_wh_m2"].groupby((hours.index - pd.Timedelta(hours=4)).date).sum()
    estimates = (0.9 * totals + 200).rename_axis("date").rename(index=pd.Timestamp)
    estimates["2020-03-01":"2020-03-12"] = 2000  # A stuck value, for the health checks to find.
    estimates.round().to_csv(folder / "satellite.csv")
    late = slice("2019-05-01", "2019-06-15")
    hours.loc[late, "ghi_wh_m2"] = hours["ghi_wh_m2"].shift(2)[late]
    _without_some_noons(hours).to_csv(folder / "hours.csv")
    summer = _without_some_noons(hours["2019-11-01":"2020-02-29"]).copy()
    summer.to_csv(folder / "A858.csv")
    late = slice("2019-11-18", "2019-12-10")
    summer.loc[late, "ghi_wh_m2"] = hours["ghi_wh_m2"].shift(1)[late]
    summer.to_csv(folder / "A841.csv")
    sunshine = (hours["ghi_wh_m2"] / 600).clip(upper=1).round(1)
    no_radiation = hours.drop(columns="ghi_wh_m2").assign(sunshine_h=sunshine)
    _without_some_noons(no_radiation).to_csv(folder / "sunshine.csv")
    minutes = hourly_weather(days=20, minutes=10)
    minutes[minutes.index.minute != 20].drop(columns="rain_mm").to_csv(folder / "minutes.csv")

    loads = {"hour": range(24), "lamps_w": [10] * 18 + [90] * 6, "pump_w": [60] * 8 + [5] * 16}
    pd.DataFrame(loads).to_csv(folder / "loads.csv", index=False)
    write_meter_files(folder)
    far["h0_wh_m2"] = daily_h0_wh_m2(FAR.latitude, far.index.day_of_year)
    far["kt"] = far["ghi_wh_m2"] / far["h0_wh_m2"]
    save_library(count_libraries(lambda: [far])["markov"], folder / "library.json", {})


def _arma_days(start, years, *, ar, ma, seed):
    dates = pd.date_range(start, periods=365 * years, name="date")
    latent = lfilter([1, ma], [1, -ar], np.random.default_rng(seed).standard_normal(len(dates)))
    kt = 0.08 + 0.68 / (1 + np.exp(-1.0 - 1.6 * latent / latent.std()))
    ghi = kt * daily_h0_wh_m2(SITE.latitude, dates.day_of_year)
    return pd.DataFrame({"ghi_wh_m2": ghi}, index=dates)


def _without_some_noons(hours):
    """Every fifth day loses an hour, which is more than a usable day may lose by default."""
    return hours[(hours.index.hour != 15) | (hours.index.day % 5 != 0)]


def write_meter_files(folder):
    """Write loads whose shape depends on how they are read."""
    pd.Series([10] * 18 + [90] * 6 + [10] * 24, name="W").to_csv(folder / "rows.csv", index=False)
    # The first three days of three months, which are dates in either order.
    rows = [
        f"0{first}/0{second}/2023 {hour:02}:00,{90 if hour // 6 == first else 10}\n"
        for first in (1, 2, 3)
        for second in (1, 2, 3)
        for hour in range(24)
    ]
    (folder / "meter.csv").write_text("time,W\n" + "".join(rows))
    hours = pd.date_range("2023-03-13", periods=48, freq="h")
    halves = pd.date_range("2023-03-15", periods=96, freq="30min")
    loads = [pd.Series(10 + 80 * (t.hour == peak), t) for t, peak in [(hours, 12), (halves, 20)]]
    pd.concat(loads).rename("W").to_csv(folder / "steps.csv", index_label="time")
