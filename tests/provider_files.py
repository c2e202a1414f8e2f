"""Each provider's layout, written afresh from ``station_files`` weather.

A writer takes weather at its own step and returns the file's text.
"""

import json
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd
from station_files import daily_weather, hourly_weather, inmet_text

from heliosynth._site import Site

PLACE = Site(40.5, -75.25, 120.0)
LOCAL = pd.Timedelta(hours=-5)
HOUR = pd.Timedelta(hours=1)
MINUTE = pd.Timedelta(minutes=1)


@dataclass(frozen=True)
class Layout:
    write: Callable
    minutes: int
    has_position: bool

    def weather(self):
        """Return a few days of May 1990 in whole units, so that no format rounds them away."""
        if self.minutes == 1440:
            days = daily_weather("1990-05-11", 40, PLACE)
            return (days / 50).round().mul(50).assign(temp_air_c=np.arange(40.0) - 9)
        days = 3 if self.minutes == 60 else 1
        weather = hourly_weather("1990-05-13 06:00", days, PLACE, minutes=self.minutes)
        grain = 5 * self.minutes / 60
        return weather.assign(ghi_wh_m2=(weather["ghi_wh_m2"] / grain).round() * grain)


LAYOUTS = {}


def layout(minutes, has_position=True):
    def register(write):
        LAYOUTS[write.__name__] = Layout(write, minutes, has_position)
        return write

    return register


def lines(weather, spell):
    rows = zip(weather.index, weather["ghi_wh_m2"], weather["temp_air_c"], strict=True)
    return "".join(spell(*row) + "\n" for row in rows)


def hour_ending(time):
    """Return the day and the hour, 1 to 24, that ends at a time."""
    return time - HOUR, (time - HOUR).hour + 1


@layout(60)
def inmet_until_2018(weather):
    return inmet_text(weather, site=PLACE, old_dialect=True)


@layout(60)
def inmet_from_2019(weather):
    return inmet_text(weather, site=PLACE, old_dialect=False)


BDMEP_HEAD = (
    "Nome: VALE\nCodigo Estacao: A900\nLatitude: 40.5\nLongitude: -75.25\nAltitude: 120\n\n"
)


@layout(60)
def bdmep_hourly(weather):
    titles = (
        "Data Medicao;Hora Medicao;RADIACAO GLOBAL(Kj/m²);TEMPERATURA DO AR - BULBO SECO(°C);\n"
    )
    rows = lines(weather, lambda t, g, c: f"{t:%Y-%m-%d;%H%M};{3.6 * g:g};{c};")
    return BDMEP_HEAD + titles + rows.replace(".", ",")


@layout(60, has_position=False)
def inmet_web_table(weather):
    titles = '"Data";"Hora (UTC)";"Temp. Ins. (C)";"Radiacao (KJ/m²)"\n'
    return titles + lines(weather, lambda t, g, c: f'"{t:%d/%m/%Y}";"{t:%H%M}";"{c}";"{3.6 * g:g}"')


@layout(60)
def inmet_wide(weather):
    naive = weather.tz_localize(None)
    wide = naive.assign(ghi_wh_m2=naive["ghi_wh_m2"] * 3.6)[["temp_air_c", "ghi_wh_m2"]]
    wide = wide.set_index([naive.index.normalize(), naive.index.hour]).unstack()
    head = (
        "ESTAÇÃO METEOROLÓGICA AUTOMÁTICA DE VALE/SC\nAlt.\t120m\nLat.\t40° 30' N\nLon.\t75°15'W\n"
    )
    titles = "\tTEMPERATURA DO AR (°C)" + "\t" * 23 + "\tRADIACAO GLOBAL (KJ/M²)" * 24
    hours = "HORA UTC" + "".join(f"\t{hour:02}00" for hour in range(24)) * 2
    rows = wide.to_csv(sep="\t", header=False, na_rep="NULL", date_format="%d-%b-%Y")
    return f"{head}\n{titles}\n{hours}\n{rows}"


@layout(60)
def tmy3(weather):
    def row(time, ghi, temperature):
        day, hour = hour_ending(time + LOCAL)
        return f"{day:%m/%d}/{1970 + day.day},{hour:02}:00,1,{ghi:g},A,{temperature}"

    head = '720000,"VALE, UPPER",PA,-5.0,40.500,-75.250,120\n'
    titles = "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2),GHI source,Dry-bulb (C)\n"
    return head + titles + lines(weather, row)


@layout(60)
def tmy2(weather):
    def row(time, ghi, temperature):
        day, hour = hour_ending(time + LOCAL)
        start = f" 65{day:%m%d}{hour:02}00000000{ghi:04.0f}".ljust(67, "0")
        return f"{start}{10 * temperature:04.0f}".ljust(142, "0")

    return " 12345 UPPER VALE             PA  -5 N 40 30 W  75 15   120\n" + lines(weather, row)


@layout(60)
def epw(weather):
    def row(time, ghi, temperature):
        day, hour = hour_ending(time + LOCAL)
        air = f"{temperature},99.9,999,100000"
        return f"1990,{day.month},{day.day},{hour},60,?9?9,{air},0,0,0,{ghi:g}" + ",9999" * 21

    head = "LOCATION,VALE,PA,USA,Custom,0,40.5,-75.25,-5.0,120\n" + "COMMENTS 1,none\n" * 6
    return head + "DATA PERIODS,1,1,Data,Sunday,1/1,12/31\n" + lines(weather, row)


@layout(60)
def nsrdb(weather):
    head = "Source,Latitude,Longitude,Time Zone,Elevation\nNSRDB,40.5,-75.25,-5,120.5\n"
    titles = "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI,Temperature,,\n"
    middles = weather.shift(freq=LOCAL - HOUR / 2)
    return head + titles + lines(middles, lambda t, g, c: f"{t:%Y,%m,%d,%H,%M},999,{g:g},{c},,")


PVGIS_HEAD = "Latitude (decimal degrees):\t40.5\nLongitude (decimal degrees):\t-75.25\n"


@layout(60)
def pvgis_typical_year(weather):
    head = PVGIS_HEAD + "Irradiance Time Offset (h): 0.5\nmonth,year\n5,2011\ntime(UTC),T2m,G(h)\n"
    rows = lines(weather.shift(freq=-HOUR), lambda t, g, c: f"2011{t:%m%d:%H%M},{c},{g}")
    return head + rows + "\nT2m: 2-m air temperature (degree Celsius)\n"


@layout(60)
def pvgis_series(weather):
    head = PVGIS_HEAD + "Slope: 0 deg.\ntime,Gb(i),Gd(i),Gr(i),T2m,Int\n"
    middles = weather.shift(freq=-HOUR / 2)
    return head + lines(middles, lambda t, g, c: f"{t:%Y%m%d:%H%M},{g / 2},{g / 2},0.0,{c},0.0")


@layout(60)
def pvgis_json(weather):
    hours = [
        {"time": f"{time:%Y%m%d:%H%M}", "G(i)": row.ghi_wh_m2, "T2m": row.temp_air_c, "Int": 0}
        for time, row in weather.shift(freq=-HOUR / 2).iterrows()
    ]
    inputs = {
        "location": {"latitude": 40.5, "longitude": -75.25, "elevation": 120},
        "mounting_system": {"fixed": {"slope": {"value": 0}}},
    }
    return json.dumps({"inputs": inputs, "outputs": {"hourly": hours}, "meta": {"inputs": {}}})


def power_head(unit):
    return (
        "-BEGIN HEADER-\nLocation: Latitude  40.5   Longitude -75.25\n"
        f"ALLSKY_SFC_SW_DWN     Shortwave Downward Irradiance ({unit})\n-END HEADER-\n"
    )


@layout(1440)
def nasa_power_daily(weather):
    rows = lines(weather, lambda t, g, c: f"{t:%Y,%j},{c},{g * 0.0036:g}")
    return power_head("MJ/m^2/day") + "YEAR,DOY,T2M,ALLSKY_SFC_SW_DWN\n" + rows


@layout(60)
def nasa_power_hourly(weather):
    rows = lines(weather.shift(freq=LOCAL - HOUR), lambda t, g, c: f"{t:%Y,%m,%d,%H},{c},{g}")
    return power_head("Wh/m^2") + "YEAR,MO,DY,HR,T2M,ALLSKY_SFC_SW_DWN\n" + rows


@layout(1)
def bsrn_archive(weather):
    def row(time, ghi, temperature):
        unknown = "   -999 -99.9 -999 -999"
        first = f" {time.day:2} {60 * time.hour + time.minute:4}{60 * ghi:7.0f} -99.9 -999 -999"
        return f"{first}{unknown}\n{' ' * 8}{unknown * 2}    {temperature:5.1f} -99.9 -999"

    head = (
        f"*U0001\n 99  5 1990  1\n*U0004\n -1 -1 -1\n 15  2\nXXX\n{'XXX':41}\n{'XXX':66}\n"
        " 130.500 104.750  120 XXXXX\n -1 -1 -1\n  -1 -1\n*U0100\n"
    )
    return head + lines(weather.shift(freq=-MINUTE), row)


@layout(1)
def pangaea(weather):
    head = "/* DATA DESCRIPTION:\nCoverage:\tLATITUDE: 40.500000 * LONGITUDE: -75.250000\n*/\n"
    titles = "Date/Time\tSWD min [W/m**2]\tSWD [W/m**2]\tT2 [°C]\n"
    starts = weather.shift(freq=-MINUTE)
    return head + titles + lines(starts, lambda t, g, c: f"{t:%Y-%m-%dT%H:%M}\t0\t{60 * g:g}\t{c}")


@layout(1, has_position=False)
def sonda(weather):
    def row(time, ghi, temperature):
        start = f"31;{time.year};{time.day_of_year};{60 * time.hour + time.minute}"
        return f"{start};{60 * ghi:g};N/A;3333;300;N/S;N/S;{temperature};80;950;N/S;N/S;N/S"

    return lines(weather.shift(freq=-MINUTE), row)


@layout(1)
def surfrad(weather):
    def row(time, ghi, temperature):
        pairs = [f"{60 * ghi:.1f} 0", *["-9999.9 1"] * 14, f"{temperature} 0", *["-9999.9 1"] * 4]
        return f" {time:%Y %j %m %d %H %M} 0.0 90.0 {' '.join(pairs)}"

    return " Upper Vale\n   40.50   75.25  120 m version 1\n" + lines(weather, row)


@layout(15, has_position=False)
def toa5(weather):
    head = (
        '"TOA5","Vale","CR300","1","Std.1","CPU:a.CR300","2","Table15"\n'
        '"TIMESTAMP","RECORD","PTemp_C","SlrkW_Avg","SlrkW_Max","AirTF_Avg"\n'
        '"TS","RN","Deg C","kW/m^2","kW/m^2","Deg F"\n"","","Smp","Avg","Max","Avg"\n'
    )
    return head + lines(
        weather.shift(freq=LOCAL),
        lambda t, g, c: f'"{t:%Y-%m-%d %H:%M:%S}",7,"NAN",{g / 250:g},1.5,{1.8 * c + 32:.2f}',
    )


KNMI_HEAD = "# STN  LON(east)  LAT(north)  ALT(m)  NAME\n# 999:  -75.250  40.500  120.00  VALE\n"


@layout(1440)
def knmi_daily(weather):
    rows = lines(weather, lambda t, g, c: f"  999,{t:%Y%m%d},{10 * c:5.0f},   -1,{0.36 * g:5.0f}")
    return KNMI_HEAD + "# STN,YYYYMMDD,   TG,   SQ,    Q\n\n" + rows


@layout(60)
def knmi_hourly(weather):
    def row(time, ghi, temperature):
        day, hour = hour_ending(time)
        return f"  999,{day:%Y%m%d},{hour:5},{10 * temperature:5.0f},{0.36 * ghi:5g}"

    return KNMI_HEAD + "# STN,YYYYMMDD,   HH,    T,    Q\n" + lines(weather, row)


@layout(1440, has_position=False)
def dwd_daily(weather):
    rows = lines(weather, lambda t, g, c: f"  999;{t:%Y%m%d};  -999;{0.36 * g:8.2f};{c};eor")
    return "STATIONS_ID;MESS_DATUM;FD_STRAHL;FG_STRAHL; TMK;eor\n" + rows


@layout(10, has_position=False)
def dwd_ten_minutes(weather):
    central_european = weather.shift(freq=HOUR)  # as all of these are before 2000
    rows = lines(
        central_european, lambda t, g, c: f"  999;{t:%Y%m%d%H%M};-999;{0.36 * g:g};{c};eor"
    )
    return "STATIONS_ID;MESS_DATUM;DS_10;GS_10;TT_10;eor\n" + rows


@layout(1440)
def met_eireann(weather):
    head = "Station Name: VALE\nStation Height: 120 M\nLatitude:40.5  ,Longitude: -75.25\n\n"
    rows = lines(weather, lambda t, g, c: f"{t:%d-%b-%Y},0, ,{c},{0.36 * g:.0f}".lower())
    return head + "date:   -  00 to 00 utc\n\ndate,ind,rain,temp,glorad\n" + rows


@layout(1440, has_position=False)
def meteoswiss(weather):
    rows = lines(weather, lambda t, g, c: f"VAL;{t:%Y%m%d};{g / 24:.5f};-;{c}")
    return "station/location;date;gre000d0;sre000d0;tre200d0\n" + rows


@layout(60, has_position=False)
def meteoswiss_hourly(weather):
    rows = lines(weather, lambda t, g, c: f"VAL  {t:%Y%m%d%H}  {g:g}  -  {c}")
    return "stn  time  gre000h0  sre000h0  tre200h0\n" + rows


@layout(10, has_position=False)
def meteoswiss_ten_minutes(weather):
    rows = lines(weather, lambda t, g, c: f"VAL;{t:%d.%m.%Y %H:%M};{6 * g:g};;{c}")
    return "station_abbr;reference_timestamp;gre000z0;sre000z0;tre200s0\n" + rows


@layout(1440)
def dssat(weather):
    head = (
        "*WEATHER DATA : Vale\n\n@ INSI      LAT     LONG  ELEV\n  VALE   40.500  -75.250   120\n"
    )
    rows = lines(weather, lambda t, g, c: f"{t:%y%j}{0.0036 * g:6.2f}      {c:6.1f}      ")
    return head + "@DATE  SRAD  TMAX  TMIN  RAIN\n" + rows


CWEEDS_STATION = "CWEEDS2011,VALE A,ON,CAN,6100001,40.50,-75.25,-5.00,120.0\n"


def cweeds_fields(time, ghi, temperature):
    """Return a row's fields after the station's code, each as wide as in fixed columns."""
    day, hour = hour_ending(time + LOCAL)
    light = [f"{3.6 * ghi:4.0f}", "M ", "9999", "9 ", "9999", "9 ", *["9999", "9"] * 4, "30", " "]
    sky = ["7777", " ", "0000", " ", " 240", " ", "00000000", " "]
    air = [" 9876", " ", f"{10 * temperature:4.0f}", " ", " -12", " ", "250", " ", "  31", " "]
    return ["B", f"{day:%Y%m%d}{hour:02}", "4360", *light, *sky, *air, " 3", " ", " 2", " ", "0"]


@layout(60)
def cweeds_wy3(weather):
    return CWEEDS_STATION + lines(weather, lambda *row: "6100001" + "".join(cweeds_fields(*row)))


@layout(60, has_position=False)
def cweeds_wy2(weather):
    return lines(weather, lambda *row: "94000" + "".join(cweeds_fields(*row)))


@layout(60)
def cweeds_csv(weather):
    titles = (
        "ECCC station identifier,File source code,Year Month Day Hour (YYYYMMDDHH),"
        "Extraterrestrial irradiance / kJ/m2,Global horizontal irradiance / kJ/m2,Flag\n"
    )
    rows = lines(weather, lambda *row: ",".join(["6100001", *cweeds_fields(*row)]))
    return CWEEDS_STATION + titles + rows


@layout(60)
def midas(weather):
    """Each hour also has a replaced version, and each day a total."""
    head = (
        "Conventions,G,BADC-CSV,1\nobservation_station,G,vale\nlocation,G,40.5,-75.25\n"
        "height,G,120,m\ndata\nob_end_time,ob_hour_count,version_num,src_id,glbl_irad_amt\n"
    )

    def rows(time, ghi, _):
        total = f"{time:%F} 23:59:00,24,1,7,19000\n" if time.hour == 23 else ""
        return f"{total}{time},1,1,7,{3.6 * ghi:.0f}\n{time},1,0,7,1"

    return head + lines(weather, rows)


@layout(60)
def tmy3_with_spaces(weather):
    return tmy3(weather).replace(",", ", ")


@layout(1440)
def months_across(weather):
    """A yearbook's page: a row for each day of the month."""
    days = weather.index
    rows = [
        weather[column]
        .groupby([days.day, days.month])
        .first()
        .unstack()
        .reindex(index=range(1, 32), columns=range(1, 13))
        .assign(quantity=title)
        .set_index("quantity", append=True)
        for column, title in (("ghi_wh_m2", "Global (Wh/m2)"), ("temp_air_c", "Temperature (C)"))
    ]
    head = "Vale, 1990\nLat 40.5, Lon -75.25\n"
    head += "Day,Element,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n"
    return head + pd.concat(rows).to_csv(header=False)
