"""What each of pvlib's readers means by its columns and its index.

pvlib stamps an interval at its end (TMY3, SURFRAD), at its start (TMY2, EPW, BSRN, SRML) or at an
instant (NSRDB, PVGIS), and its frames do not say which. So the reader is recognised by a key of its
metadata or by a column that only it writes.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from heliosynth import InputError
from heliosynth._errors import warn
from heliosynth._record import HOUR
from heliosynth.readers._formats.origin import product_in
from heliosynth.readers._settings import Stamp
from heliosynth.readers._tables.json_text import member
from heliosynth.readers._time.stamps import Stamps
from heliosynth.readers._time.years import is_pieced_together

Metadata = Mapping[str, Any]

# Each variable's name in pvlib, followed by those that it has without ``map_variables``.
_NAMES = {
    "ghi": r"ghi(?:_\d| \(w/m\^2\))?|g\(h\)|dw_solar|solar_radiation|100\d|allsky_sfc_sw_dwn"
    r"|global ?horizontal ?irradiance.*",
    "dni": r"dni(?:_\d| \(w/m\^2\))?|gb\(n\)|direct_n|bni|201\d|allsky_sfc_sw_dni"
    r"|direct ?normal ?irradiance.*",
    "dhi": r"dhi(?:_\d| \(w/m\^2\))?|gd\(h\)|diffuse|300\d|allsky_sfc_sw_diff"
    r"|diffuse ?horizontal ?irradiance.*",
    "temp_air_c": r"temp_air(?:_\d)?|dry-?bulb(?: \(c\))?|temp|(?:air_)?temperature|t2m|930\d"
    r"|ambienttemperature.*",
    "temp_dew_c": r"temp_dew(?:_\d)?|dew[- ]?point(?: \(c\))?|t2mdew|931\d",
    "humidity_pct": r"relative[_ ]?humidity(?:_\d| \(%\)|_percent)?|rhum(?: \(%\))?|rh(?:2m)?"
    r"|933\d",
    "pressure_hpa": r"(?:atmospheric_)?pressure(?: \(mbar\))?|sp|ps",
    "wind_speed_m_s": r"wind[_ ]?speed(?:_\d| \(m/s\)|_meterspersecond)?|wspd(?: \(m/s\))?|windspd"
    r"|ws10m|wind_1_5|921\d",
    "wind_direction_deg": r"wind[_ ]direction(?:_\d)?|wdir(?: \(degrees\))?|winddir|wd10m|920\d",
    "rain_mm": r"precipitation",
}
_CRN_FLAGS = {"SOLAR_RADIATION": "SR_FLAG", "RELATIVE_HUMIDITY": "RH_FLAG", "WIND_1_5": "WIND_FLAG"}
_TMY3_DATE, _TMY3_TIME = "Date (MM/DD/YYYY)", "Time (HH:MM)"
_CAMS_PERIOD = "Observation period"
_PVGIS_PLANE = r"poa_(?:global|direct|sky_diffuse|ground_diffuse)|G[bdr]?\(i\)"
_AVERAGING: dict[str, Stamp] = {"beg": "start", "sta": "start", "mid": "middle", "cen": "middle"}
_MINUTE = pd.Timedelta(minutes=1)


@dataclass(frozen=True)
class Provided:
    """A frame, and what is known of it. None stands for what the values must tell.

    Attributes:
        frame: The rows, with the true times as their index.
        reader: The pvlib function that made the frame, if one is recognised.
        stamp: Which moment of its interval a time marks.
        unit: That of the radiation.
        typical_year: The rows are a typical year.
        product: The satellite or reanalysis whose estimates these are.
        factors: What turns a variable into the project's unit, where its size does not tell.
        bad_flags: The values of a column's flag that mark it as bad.
        in_the_west: The longitude is west, whatever its sign.
    """

    frame: pd.DataFrame
    reader: str = ""
    stamp: Stamp | None = None
    unit: str | None = None
    typical_year: bool = False
    product: str | None = None
    factors: Mapping[str, float] = field(default_factory=dict)
    bad_flags: tuple[int, ...] = ()
    in_the_west: bool = False

    def columns(self) -> dict[str, str]:
        """Return the column of each variable."""
        found = {
            variable: next((c for c in self.frame if re.fullmatch(pattern, c, re.I)), None)
            for variable, pattern in _NAMES.items()
        }
        return {variable: column for variable, column in found.items() if column is not None}

    def values(self, variable: str, column: str) -> pd.Series:
        """Return a column in the project's unit, without the values that are flagged as bad."""
        values = pd.to_numeric(self.frame[column], errors="coerce") * self.factors.get(variable, 1)
        flag = _CRN_FLAGS.get(column, f"{column}_flag")
        if flag not in self.frame:
            return values
        return values.mask(self.frame[flag].isin(self.bad_flags).to_numpy())


def recognise(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    """Return what is known of a frame that has a ``DatetimeIndex``."""
    marks = {*frame.columns, *metadata}
    describe = next((one for telling, one in _READERS if not marks.isdisjoint(telling)), None)
    if describe is None and any(re.fullmatch(r"(?:ghi_|100)\d_flag", column) for column in frame):
        describe = _srml
    if describe is None:
        notes = [value for value in metadata.values() if isinstance(value, str)]
        return Provided(frame, product=product_in(notes))
    if frame.index.tz is not None and "TZ" in metadata:
        # A typical year is cut at the new year of the file's own clock.
        frame = frame.tz_convert(round(3600 * float(metadata["TZ"])))
    provided = describe(frame, metadata)
    if _CAMS_PERIOD in frame or (provided.stamp and _has_step(frame, HOUR, _MINUTE)):
        return provided
    # The frame may have been resampled, to means or to sums.
    return replace(provided, stamp=None, unit=None)


def _tmy3(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    as_read, typical = _has_step(frame, HOUR, HOUR), True
    if as_read and {_TMY3_DATE, _TMY3_TIME} <= set(frame.columns):
        # pvlib moves 29 February onto 1 March, and may have put every row on one year.
        days = pd.to_datetime(frame[_TMY3_DATE], format="%m/%d/%Y").to_numpy()
        written = pd.DatetimeIndex(days + pd.to_timedelta(frame[_TMY3_TIME] + ":00").to_numpy())
        typical = _is_pieced(written)
        if as_read := bool((written.hour == frame.index.hour).all()):
            frame = frame.set_axis(written.tz_localize(frame.index.tz))
    typical = typical and (_is_pieced(frame.index) or _within_a_year(frame))
    return Provided(frame, "read_tmy3", "end" if as_read else None, "W/m2", typical)


def _tmy2(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    tenths = dict.fromkeys(("temp_air_c", "temp_dew_c", "wind_speed_m_s"), 0.1)
    return Provided(frame, "read_tmy2", _hour_start(frame), "W/m2", True, factors=tenths)


def _epw(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    if frame.index.duplicated().mean() > 0.4:
        raise InputError(
            "pvlib gives all rows of an hour of an EPW file the same time.",
            cure="Read the file with heliosynth.readers.read_record.",
        )
    source = str(metadata.get("data_type", ""))
    typical = bool(re.search(r"tmy|iwec|cwec|swera|\btry\b", source, re.I))
    typical = _is_pieced(frame.index) or (typical and _within_a_year(frame))
    product = product_in([source])
    if "ECMWF/ERA" in source:
        warn(
            "This EPW file is from PVGIS, and pvlib drops the comment that gives the moment of its "
            "irradiance. The sun's course is used instead, which may be 15 minutes off. "
            "heliosynth.readers.read_record reads the file exactly."
        )
        return Provided(frame.tz_localize(None), "read_epw", None, "W/m2", typical, "PVGIS")
    return Provided(frame, "read_epw", _hour_start(frame), "W/m2", typical, product)


def _nsrdb(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    as_read = "Minute" not in frame or (frame["Minute"].to_numpy() == frame.index.minute).all()
    stamp: Stamp | None = "middle" if as_read else None
    if "Minute" not in frame and not frame.index.minute.to_numpy().any():
        stamp = None  # Hours are at half past, unless the frame has been resampled.
    return Provided(frame, "read_nsrdb_psm4", stamp, "W/m2", product="NSRDB")


def _pvgis_tmy(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    offset_h = member(metadata, "inputs", "irradiance time offset")
    if offset_h is None:
        offset_h = member(metadata, "inputs", "location", "irradiance_time_offset")
    provided = Provided(frame, "read_pvgis_tmy", None, "W/m2", True, "PVGIS")
    if offset_h is None and not metadata:
        warn(
            "PVGIS's irradiance is of an instant within each hour, which only pvlib's metadata "
            "tell. Without them the times may be 30 minutes off. Give the metadata too."
        )
    if offset_h is None or not _has_step(frame, HOUR, HOUR):
        return provided
    instants = frame.index + pd.Timedelta(seconds=round(3600 * float(offset_h)))
    return replace(provided, frame=frame.set_axis(instants), stamp="middle")


def _pvgis_hourly(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    slope = member(metadata, "inputs", "mounting_system", "fixed", "slope", "value")
    slope = member(metadata, "inputs", "Slope") if slope is None else slope
    if not re.match(r"0(?:\.0*)?(?![\d.])", str(slope)):
        raise InputError(
            "PVGIS's hourly series gives irradiance on a plane, and "
            + ("its slope is not known." if not metadata else "this one is tilted or tracks."),
            cure="Get the series with `surface_tilt=0`, and give its metadata too.",
        )
    parts = frame[[column for column in frame if re.fullmatch(_PVGIS_PLANE, column)]]
    frame = frame.assign(ghi=parts.sum(axis=1, skipna=False).to_numpy())
    return Provided(frame, "read_pvgis_hourly", "middle", "W/m2", product="PVGIS")


def _cams(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    if "true solar" in str(metadata.get("Time reference", "")).lower():
        raise InputError(
            "This CAMS series is in true solar time, which pvlib labels as UTC.",
            cure="Read the file with heliosynth.readers.read_record.",
        )
    unit = {"Wh/m^2": "Wh/m2", "W/m^2": "W/m2"}.get(metadata.get("radiation_unit", ""))
    if _CAMS_PERIOD not in frame:
        return Provided(frame, "read_cams", None, unit, product="CAMS")
    # The index is at either end of the period, as the user asked of pvlib.
    starts = pd.DatetimeIndex(pd.to_datetime(frame[_CAMS_PERIOD].str.split("/").str[0], utc=True))
    return Provided(frame.set_axis(starts), "read_cams", "start", unit, product="CAMS")


def _solaranywhere(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    method = str(metadata.get("Averaging Method", "")).lower()[:3]
    stamp = _AVERAGING.get(method, "end") if method and "ObservationTime(LST)" in frame else None
    typical = "typical" in str(metadata.get("Type", "")).lower()
    return Provided(frame, "read_solaranywhere", stamp, "W/m2", typical, "SolarAnywhere")


def _bsrn(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    return Provided(frame, "read_bsrn", _of_minutes(frame, "start"), "W/m2")


def _surfrad(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    reader = "read_solrad" if "uvb_temp" in frame or "station_name" in metadata else "read_surfrad"
    stamp = _of_minutes(frame, "end")
    return Provided(frame, reader, stamp, "W/m2", bad_flags=(1,), in_the_west=True)


def _crn(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    return Provided(frame, "read_crn", _of_minutes(frame, "end"), "W/m2", bad_flags=(1, 2, 3))


def _srml(frame: pd.DataFrame, metadata: Metadata) -> Provided:
    # pvlib has moved the stamps to the start, where resampling leaves them too.
    return Provided(frame, "read_srml", "start", "W/m2", bad_flags=(99,))


_READERS: tuple[tuple[set[str], Callable[[pd.DataFrame, Metadata], Provided]], ...] = (
    ({"LatLon Resolution", "ObservationTime(LST)"}, _solaranywhere),
    ({"USAF", _TMY3_DATE, "GHI source"}, _tmy3),
    ({"WBAN", "GHISource"}, _tmy2),
    ({"WMO_code", "data_source_unct", "ghi_infrared"}, _epw),
    ({"Local Time Zone", "Fill Flag", "Cloud Type"}, _nsrdb),
    ({"months_selected", "IR(h)"}, _pvgis_tmy),
    ({"Int"}, _pvgis_hourly),
    ({"radiation_unit", _CAMS_PERIOD}, _cams),
    ({"latitude_bsrn", "lwd_std"}, _bsrn),
    ({"surfrad_version", "dw_casetemp", "uvb_temp"}, _surfrad),
    ({"WBANNO"}, _crn),
)


def _has_step(frame: pd.DataFrame, longest: pd.Timedelta, grid: pd.Timedelta) -> bool:
    """Say whether the index is still as the reader made it, neither resampled nor shifted."""
    clock = frame.index.tz_localize(None)
    steps = np.abs(np.diff(clock.to_numpy()))
    on_grid = (clock == clock.floor(grid)).all()
    return bool(on_grid and (not steps.size or np.median(steps) <= longest))


def _of_minutes(frame: pd.DataFrame, stamp: Stamp) -> Stamp | None:
    return stamp if _has_step(frame, 5 * _MINUTE, _MINUTE) else None


def _hour_start(frame: pd.DataFrame) -> Stamp | None:
    """Return "start" if the index is still an hour before the file's own ``hour``."""
    as_read = "hour" not in frame or (frame["hour"].to_numpy() == frame.index.hour + 1).all()
    return "start" if as_read and _has_step(frame, HOUR, HOUR) else None


def _is_pieced(times: pd.DatetimeIndex) -> bool:
    return is_pieced_together(Stamps(times.tz_localize(None).as_unit("s").asi8), expected=True)


def _within_a_year(frame: pd.DataFrame) -> bool:
    return bool(frame.index.max() - frame.index.min() < pd.Timedelta(days=366))
