"""More providers' layouts, which join those of ``provider_files`` in ``LAYOUTS``."""

import json

from provider_files import HOUR, LAYOUTS, LOCAL, MINUTE, hour_ending, layout, lines

__all__ = ["LAYOUTS", "open_meteo", "power_json"]


def power_json(series, units, standard="LST"):
    return json.dumps(
        {
            "geometry": {"coordinates": [-75.25, 40.5, 120]},
            "properties": {"parameter": series},
            "header": {"fill_value": -999, "time_standard": standard},
            "parameters": {name: {"units": unit} for name, unit in units.items()},
        }
    )


@layout(60)
def nasa_power_json(weather):
    starts = weather.set_axis((weather.index - HOUR).strftime("%Y%m%d%H"))
    series = {"T2M": starts["temp_air_c"], "ALLSKY_SFC_SW_DWN": starts["ghi_wh_m2"] * 0.0036}
    series = {name: values.to_dict() for name, values in series.items()}
    return power_json(series, {"ALLSKY_SFC_SW_DWN": "MJ/hr"}, "UTC")


def open_meteo(section, columns, units, offset_s=-18_000):
    place = {"latitude": 40.5, "longitude": -75.25, "utc_offset_seconds": offset_s}
    return json.dumps(place | {f"{section}_units": units, section: columns})


@layout(15)
def open_meteo_json(weather):
    columns = {
        "time": list((weather.index + LOCAL).strftime("%Y-%m-%dT%H:%M")),
        "shortwave_radiation_clear_sky": [900] * len(weather),
        "shortwave_radiation_instant": [1] * len(weather),
        "shortwave_radiation": list(4 * weather["ghi_wh_m2"]),
        "temperature_2m": list(weather["temp_air_c"] * 1.8 + 32),
    }
    return open_meteo(
        "minutely_15", columns, {"shortwave_radiation": "W/m²", "temperature_2m": "°F"}
    )


@layout(15)
def sam_aliases(weather):
    head = "id,lat,lng,timezone,el,hasunits\n7,40.5,-75.25,-5,120,yes\n"
    titles = "yr,mo,day,hr,min,POA,Global Horizontal Irradiance,Dry Bulb Temp\n,,,,,W/m2,W/m2,C\n"
    starts = weather.shift(freq=LOCAL - 15 * MINUTE)
    rows = lines(starts, lambda t, g, c: f"{t:%Y,%m,%d,%H},{t.minute + 7.5},999,{4 * g:g},{c}")
    return head + titles + rows


@layout(15)
def solaranywhere(weather):
    head = '0,Vale,NA,-5,40.5,-75.25,120,"Type: Timeseries / Averaging Method: End of Period"\n'
    titles = (
        "ObservationTime(LST),Clear Sky GHI,Global Horizontal Irradiance (GHI) W/m2,"
        "AmbientTemperature (deg C),DataVersion\n"
    )
    local = weather.shift(freq=LOCAL)
    return head + titles + lines(local, lambda t, g, c: f"{t:%m/%d/%Y %H:%M},999,{4 * g:g},{c},3.6")


@layout(60, has_position=False)
def meteonorm(weather):
    def row(time, ghi, temperature):
        day, hour = hour_ending(time + LOCAL)
        return f"{day.month}\t{day.day}\t{day.day_of_year}\t{hour}\t999\t{ghi:g}\t{temperature}"

    return "Vale\n\nm\tdm\tdy\th\tG_Gk\tG_Gh\tTa\n" + lines(weather, row)


@layout(60, has_position=False)
def jma_hourly(weather):
    head = "ダウンロードした時刻：2021/01/10 10:00:00\n\n,,,,谷,谷,谷,谷,谷,谷\n"
    titles = "年,月,日,時,風速(m/s),風速(m/s),気温(℃),気温(℃),日射量(MJ/㎡),日射量(MJ/㎡)\n"
    kinds = ",,,,,風向,,,,\n,,,,,,,品質情報,,品質情報\n"

    def row(time, ghi, temperature):
        day, hour = hour_ending(time + 9 * HOUR)
        return f"{day:%Y,%m,%d},{hour},2.1,北,{temperature},8,{ghi * 0.0036:g},8"

    return head + titles + kinds + lines(weather, row)


@layout(5)
def uscrn_five_minutes(weather):
    def row(time, ghi, temperature):
        start = f"04999 {time:%Y%m%d %H%M} {time + LOCAL:%Y%m%d %H%M} 2.623 -75.25 40.50"
        return (
            f"{start} {temperature} 0.0 {12 * ghi:.0f} 0 4.4 C 0 90 0 -99.000 -9999.0 24 0 0.78 0"
        )

    return lines(weather, row)


@layout(1440)
def uscrn_daily(weather):
    start = "04999 {:%Y%m%d} 2.623 -75.25 40.50 35.0 -20.0 7.5"
    return lines(
        weather, lambda t, g, c: f"{start.format(t)} {c} 0.0 {g * 0.0036:g} C 9 1 5 90 40 60"
    )


@layout(60, has_position=False)
def srml(weather):
    def row(time, ghi, temperature):
        day, hour = hour_ending(time + LOCAL)
        return f"{day.day_of_year}\t{100 * hour}\t999\t12\t{ghi:g}\t12\t{temperature}\t11"

    return "94999\t1990\t1360\t0\t1001\t0\t9300\t0\n" + lines(weather, row)
