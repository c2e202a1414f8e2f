"""Station files written afresh, in providers' layouts, with plausible weather."""

import zipfile

import numpy as np
import pandas as pd

from heliosynth._site import Site
from heliosynth.solar._geometry import daily_h0_wh_m2, declination, eccentricity_factor

SITE = Site(-27.5, -51.0, 800.0, "CAMPO ALTO")
INMET_TITLES = {
    "rain_mm": "PRECIPITAÇÃO TOTAL, HORÁRIO (mm)",
    "pressure_hpa": "PRESSAO ATMOSFERICA AO NIVEL DA ESTACAO, HORARIA (mB)",
    "ghi_kj_m2": "RADIACAO GLOBAL (KJ/m²)",
    "temp_air_c": "TEMPERATURA DO AR - BULBO SECO, HORARIA (°C)",
    "humidity_pct": "UMIDADE RELATIVA DO AR, HORARIA (%)",
    "wind_speed_m_s": "VENTO, VELOCIDADE HORARIA (m/s)",
}


def clearness(days, rng):
    """Return persistent daily clearness indices, bunched below a clear-sky ceiling."""
    shocks = rng.standard_normal(days + 20)
    latent = np.convolve(shocks, 0.4 ** np.arange(21), "valid") * np.sqrt(1 - 0.4**2)
    return 0.08 + 0.68 / (1 + np.exp(-1.0 - 1.6 * latent))


def daily_weather(start="2015-01-01", days=365, site=SITE, seed=0):
    """Return a frame of ``ghi_wh_m2`` indexed by ``date``."""
    dates = pd.date_range(start, periods=days, name="date")
    kt = clearness(days, np.random.default_rng(seed))
    ghi = kt * daily_h0_wh_m2(site.latitude, dates.day_of_year)
    return pd.DataFrame({"ghi_wh_m2": ghi.round()}, index=dates)


def extraterrestrial_w_m2(site, times):
    """Return the irradiance on a level plane above the atmosphere at UTC instants."""
    day = times.day_of_year.to_numpy()
    angle = 2 * np.pi * (day - 81) / 364
    equation_min = 9.87 * np.sin(2 * angle) - 7.53 * np.cos(angle) - 1.5 * np.sin(angle)
    hours = (times - times.normalize()).total_seconds().to_numpy() / 3600
    hour_angle = np.radians(15 * (hours + equation_min / 60 - 12) + site.longitude)
    latitude, sun = np.radians(site.latitude), declination(day)
    cosine = np.sin(latitude) * np.sin(sun) + np.cos(latitude) * np.cos(sun) * np.cos(hour_angle)
    return 1367 * eccentricity_factor(day) * np.maximum(cosine, 0)


def hourly_weather(start="2020-01-01", days=365, site=SITE, seed=0, minutes=60):
    """Return radiation and weather indexed by ``time``: UTC, at the end of each interval.

    Stations with the same seed share their cloud.
    """
    step = pd.Timedelta(minutes=minutes)
    times = pd.date_range(start, periods=days * 1440 // minutes, freq=step, tz="UTC", name="time")
    rng = np.random.default_rng(seed)
    above = np.mean([extraterrestrial_w_m2(site, times - step * x) for x in (0.1, 0.5, 0.9)], 0)
    local = times - step / 2 + pd.Timedelta(hours=site.utc_offset_h)
    day_kt = clearness(days + 2, rng)[(local.normalize() - local[0].normalize()).days]
    kt = day_kt * (1 + (0.78 - day_kt) * 0.5 * rng.standard_normal(len(times)))
    kt = np.clip(kt, 0.02, 0.78) * (0.8 + 0.25 * np.sqrt(above / 1367))
    warmth = np.cos(2 * np.pi * (local.hour.to_numpy() - 14) / 24) * day_kt
    columns = {
        "ghi_wh_m2": kt * above * minutes / 60,
        "rain_mm": np.where(day_kt < 0.25, rng.exponential(0.5, len(times)), 0),
        "temp_air_c": 18 + 9 * warmth + rng.normal(0, 0.5, len(times)),
        "humidity_pct": 88 - 30 * day_kt - 15 * warmth,
        "pressure_hpa": 920 + 8 * day_kt + rng.normal(0, 0.3, len(times)),
        "wind_speed_m_s": 3 * rng.weibull(2, len(times)),
    }
    return pd.DataFrame(columns, index=times).round(1)


def write_plain_csv(path, weather):
    """Write a frame of ``daily_weather`` or ``hourly_weather`` as it is."""
    weather.to_csv(path)
    return path


def inmet_file_name(weather, code="A900", site=SITE):
    first, last = (f"{time:%d-%m-%Y}" for time in weather.index[[0, -1]])
    return f"INMET_S_SC_{code}_{site.name}_{first}_A_{last}.CSV"


def inmet_text(weather, code="A900", site=SITE, old_dialect=None):
    """Return a yearly file: up to 2018 with -9999, later with blanks, and night left empty."""
    old = weather.index[0].year <= 2018 if old_dialect is None else old_dialect
    header = {
        "REGIÃO" if old else "REGIAO": "S",
        "UF": "SC",
        "ESTAÇÃO" if old else "ESTACAO": site.name,
        "CODIGO (WMO)": code,
        "LATITUDE": str(site.latitude).replace(".", ","),
        "LONGITUDE": str(site.longitude).replace(".", ","),
        "ALTITUDE": str(site.elevation_m or 0).replace(".", ","),
        "DATA DE FUNDAÇÃO (YYYY-MM-DD)" if old else "DATA DE FUNDACAO": "2001-02-03",
    }
    ghi_kj_m2 = (3.6 * weather["ghi_wh_m2"]).round(2)
    table = weather.assign(ghi_kj_m2=ghi_kj_m2.where(ghi_kj_m2 != 0))
    table = table.reindex(columns=list(INMET_TITLES)).rename(columns=INMET_TITLES)
    stamps = pd.Series(np.datetime_as_string(weather.index.tz_localize(None), "m"), weather.index)
    dates, hours = stamps.str[:10], stamps.str[11:]
    if old:
        table.insert(0, "HORA (UTC)", hours)
        table.insert(0, "DATA (YYYY-MM-DD)", dates)
    else:
        table.insert(0, "Hora UTC", hours.str.replace(":", "") + " UTC")
        table.insert(0, "Data", dates.str.replace("-", "/"))
    rows = table.to_csv(
        sep=";", decimal=",", na_rep="-9999" if old else "", index=False, lineterminator="\n"
    ).replace("\n", ";\n")
    return "".join(f"{key}:;{value}\n" for key, value in header.items()) + rows.replace(";0,", ";,")


def write_inmet_zip(folder, year, sites=None, days=None, seed=0):
    """Write ``YEAR.zip`` with a file for each of ``sites``, by code, and return its path."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{year}.zip"
    days = days or pd.Timestamp(year, 12, 31).day_of_year
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for code, site in (sites or {"A900": SITE}).items():
            weather = hourly_weather(f"{year}-01-01", days, site, seed + year)
            name = (f"{year}/" if year < 2020 else "") + inmet_file_name(weather, code, site)
            archive.writestr(name, inmet_text(weather, code, site).encode("latin-1"))
    return path
