"""Records with beam and diffuse that close, on pvlib's sun, and ways to spoil them."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from pvlib.location import Location
from station_files import SITE

from heliosynth import Record

FIRST, LAST = "2019-03-11 03:00:01", "2019-03-26 03:00"  # fifteen local days


@cache
def _fine_weather(days):
    """Return five-minute means [W/m²] of days that are clear, broken or overcast."""
    step, rng = pd.Timedelta(minutes=5), np.random.default_rng(0)
    ends = pd.date_range("2019-03-01 03:05", periods=288 * days, freq=step, tz="UTC", name="time")
    place = Location(SITE.latitude, SITE.longitude, altitude=SITE.elevation_m)
    sun = place.get_solarposition(ends - step / 2)
    clear = place.get_clearsky(ends - step / 2, solar_position=sun, linke_turbidity=3)
    sky = np.repeat(np.resize([1.0, 0.5, 0.0, 1.0, 0.3], days), 288)
    sunshine = np.repeat(rng.random(48 * days), 6) < sky
    dni = clear["dni"] * sunshine
    dhi = clear["dhi"] + (1 - sky) * np.repeat(rng.uniform(0.1, 0.25, days), 288) * clear["ghi"]
    ghi = (dhi + dni * np.cos(np.radians(sun["zenith"])).clip(0)) * rng.normal(1, 0.005, len(ends))
    return pd.DataFrame({"ghi_wh_m2": ghi, "dni_wh_m2": dni, "dhi_wh_m2": dhi}).set_axis(ends)


def component_record(minutes=60, days=36):
    sums = (_fine_weather(days) / 12).resample(f"{minutes}min", closed="right", label="right").sum()
    return Record(SITE, sums, "hourly" if minutes == 60 else "subhourly")


def scaled(factor, *names):
    return lambda rows: rows.assign(**{f"{n}_wh_m2": factor * rows[f"{n}_wh_m2"] for n in names})


def unshaded(rows):
    return rows.assign(dhi_wh_m2=rows["ghi_wh_m2"])


def stalled(rows):
    return scaled(0, "dni")(unshaded(rows))


def with_fault(record, change, first=FIRST, last=LAST):
    frame = record.frame.copy()
    frame.loc[first:last] = change(record.frame).loc[first:last]
    return replace(record, frame=frame)


def without(record, *names):
    return replace(record, frame=record.frame.drop(columns=[f"{name}_wh_m2" for name in names]))
