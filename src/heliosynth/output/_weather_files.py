"""Write a weather year as EPW, as SAM CSV, or as Parquet for pvlib.

``weather_year`` and ``WeatherYear`` belong to the generators, and are public here too.
"""

import re
from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path

import pandas as pd
from pvlib import atmosphere

from heliosynth import InputError, __version__
from heliosynth.generators import WeatherYear as WeatherYear
from heliosynth.generators import weather_year as weather_year
from heliosynth.output._atomic import atomic_path, write_text
from heliosynth.solar import SOLAR_CONSTANT_W_M2, eccentricity_factor

FORMAT_VERSION = 1
_PVLIB_UNITS = {
    **dict.fromkeys(["ghi", "dni", "dhi"], "W/m2"),
    **{"temp_air": "degC", "wind_speed": "m/s", "relative_humidity": "%"},
}
# EPW's marks for a missing value, in the order of its fields.
_EPW_NO_LIGHT_NOR_WIND_DIRECTION = ("999999", "999999", "999999", "9999", "999")
_EPW_NO_WEATHER_NOR_GROUND = (
    *("9999", "99999", "9", "999999999"),  # visibility, ceiling, present weather
    *("999", "0.999", "999", "99", "999", "999", "99"),  # water, aerosol, snow, albedo, rain
)
# A pair for each of 22 fields: the source fits no category, and the uncertainty is not defined.
_EPW_FLAGS = "?9" * 22
# Some programs take a missing infrared's mark for a value, and so for a sky of 375 °C.
_EPW_SKY_ORIGINS = (
    "total_sky_cover: modelled from ghi (Kasten and Czeplak 1980; interpolated at night). "
    "opaque_sky_cover: modelled as equal to total_sky_cover. "
    "ghi_infrared: modelled from temp_air and temp_dew and opaque_sky_cover "
    "(Clark and Allen 1978; Walton 1983)."
)


def check_weather_path(path: Path) -> None:
    """Refuse a name whose ending picks no format, before any work is done.

    Args:
        path: Where ``write_weather`` is to write.
    """
    if path.suffix.lower() not in _WRITERS:
        raise InputError(
            f"Cannot tell the format of {path}. End its name in .epw (EnergyPlus), .csv (SAM) or "
            ".parquet (a frame for pvlib's ModelChain)."
        )


def write_weather(
    weather: WeatherYear, path: str | Path, inputs: Mapping[str, str] | None = None
) -> None:
    """Write a weather year atomically. Each format says which of its fields are synthetic.

    Args:
        weather: The year, from ``weather_year``.
        path: Its ending picks the format: ``.epw`` for EnergyPlus, ``.csv`` for SAM, or
            ``.parquet``, which ``pandas.read_parquet`` returns as ``WeatherYear.for_pvlib`` does.
        inputs: SHA-256 of each input, by name, for the file's header.
    """
    path = Path(path)
    check_weather_path(path)
    _WRITERS[path.suffix.lower()](weather, path, inputs or {})


def _write_epw(weather: WeatherYear, path: Path, inputs: Mapping[str, str]) -> None:
    site, cells = weather.site, _cells(weather)
    place = (site.latitude, site.longitude, weather.utc_offset_h, site.elevation_m)
    header = [
        f"LOCATION,{_name(weather)},-,-,heliosynth,999999,{','.join(f'{x:g}' for x in place)}",
        "DESIGN CONDITIONS,0",
        "TYPICAL/EXTREME PERIODS,0",
        "GROUND TEMPERATURES,0",
        "HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0",
        f"COMMENTS 1,{_made_by(weather, inputs)}",
        f"COMMENTS 2,{_origins(weather)} {_EPW_SKY_ORIGINS} Other fields are marked as missing.",
        f"DATA PERIODS,1,1,Data,{pd.Timestamp(weather.year, 1, 1).day_name()}, 1/ 1,12/31",
    ]
    fields = [
        *(weather.year, cells["month"], cells["day"], cells["hour"], 60, _EPW_FLAGS),
        *(cells[name] for name in ("temp_air_c", "temp_dew_c", "humidity_pct", "pressure_pa")),
        *(cells["h0_wh_m2"], cells["dni_extra_wh_m2"], cells["infrared_wh_m2"]),
        *(cells["ghi_wh_m2"], cells["dni_wh_m2"], cells["dhi_wh_m2"]),
        *(*_EPW_NO_LIGHT_NOR_WIND_DIRECTION, cells["wind_speed_m_s"]),
        *(cells["sky_cover_tenths"], cells["sky_cover_tenths"], *_EPW_NO_WEATHER_NOR_GROUND),
    ]
    rows = pd.DataFrame(dict(enumerate(fields)))
    write_text(
        path, "\n".join([*header, rows.to_csv(header=False, index=False, lineterminator="\n")])
    )


def _write_sam_csv(weather: WeatherYear, path: Path, inputs: Mapping[str, str]) -> None:
    site, cells = weather.site, _cells(weather)
    header = {
        "Source": "heliosynth",
        "Location ID": "0",
        "City": _name(weather),
        "State": "-",
        "Country": "-",
        "Latitude": f"{site.latitude:g}",
        "Longitude": f"{site.longitude:g}",
        "Time Zone": f"{weather.utc_offset_h:g}",
        "Elevation": f"{site.elevation_m:.0f}",
        "Local Time Zone": f"{weather.utc_offset_h:g}",
        "Description": f"{_made_by(weather, inputs)} {_origins(weather)}",
    }
    rows = {
        "Year": weather.year,
        "Month": cells["month"],
        "Day": cells["day"],
        "Hour": cells["hour"] - 1,
        "Minute": 30,
        "GHI": cells["ghi_wh_m2"],
        "DNI": cells["dni_wh_m2"],
        "DHI": cells["dhi_wh_m2"],
        "Temperature": cells["temp_air_c"],
        "Dew Point": cells["temp_dew_c"],
        "Relative Humidity": cells["humidity_pct"],
        "Pressure": (cells["pressure_pa"] / 100).round(1),
        "Wind Speed": cells["wind_speed_m_s"],
    }
    table = pd.DataFrame(rows).to_csv(index=False, lineterminator="\n")
    write_text(path, "\n".join([",".join(header), ",".join(header.values()), table]))


def _write_parquet(weather: WeatherYear, path: Path, inputs: Mapping[str, str]) -> None:
    frame = weather.for_pvlib()
    frame.attrs |= {
        "format_version": FORMAT_VERSION,
        "package_version": __version__,
        "seed": int(weather.seed),
        "inputs": dict(inputs),
        "site": asdict(weather.site),
        "units": _PVLIB_UNITS,
    }
    with atomic_path(path) as scratch:
        frame.to_parquet(scratch)


_WRITERS = {
    ".epw": _write_epw,
    ".csv": _write_sam_csv,
    ".parquet": _write_parquet,
    ".pq": _write_parquet,
}


def _cells(weather: WeatherYear) -> pd.DataFrame:
    """Return the hours and what follows from them, rounded as weather files usually are."""
    hours = weather.hours.join(weather.sky())
    tenths = hours[["temp_air_c", "temp_dew_c", "wind_speed_m_s"]]
    whole = hours.drop(columns=["kt", *tenths]).assign(
        pressure_pa=atmosphere.alt2pres(weather.site.elevation_m),
        dni_extra_wh_m2=SOLAR_CONSTANT_W_M2 * eccentricity_factor(hours.index.day_of_year),
    )
    # Adding zero turns -0.0 into 0.0.
    return whole.round().astype(int).join(tenths.round(1) + 0.0)


def _one_cell(text: str) -> str:
    """Keep a text whole for readers that split a line at every comma."""
    return re.sub(r'[,"\s]+', " ", text)


def _name(weather: WeatherYear) -> str:
    name = _one_cell(weather.site.name).strip() or "Unnamed site"
    return f"'{name}" if name[0] in "=+-@" else name


def _made_by(weather: WeatherYear, inputs: Mapping[str, str]) -> str:
    listed = "".join(f" Input {name}: SHA-256 {checksum}." for name, checksum in inputs.items())
    return (
        f"Synthetic weather and not measurements. Made by heliosynth {__version__} with seed "
        f"{weather.seed}. The year {weather.year} is only a label.{_one_cell(listed)}"
    )


def _origins(weather: WeatherYear) -> str:
    origins = weather.for_pvlib().attrs["origins"] | {
        "temp_dew": "follows from temp_air and relative_humidity",
        "pressure": "placeholder (standard atmosphere)",
    }
    return " ".join(f"{name}: {text}." for name, text in origins.items())
