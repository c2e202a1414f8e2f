"""Settings of PV sizing."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from heliosynth._errors import InputError
from heliosynth._settings import Settings

MAX_YEARS = 100_000
# These take 350 MB.
MAX_HOURLY_YEARS = 10_000
MAX_RECORD_YEARS = 200
MAX_BATTERY_DAYS = 365
# The irradiance at which an array gives its Wp.
RATED_IRRADIANCE_W_M2 = 1000.0

# Per cent of the day's energy in each hour, from 00-01 h. They are idealised, not measured.
LOAD_PROFILES: dict[str, tuple[float, ...]] = {
    # Lights and television: 62 % from 18 to 22 h.
    "evening": (*[1] * 5, 2, 3, 2, *[1] * 8, 2, 4, 13, 18, 18, 13, 8, 4),
    # A refrigerator all day, with peaks in the morning, at noon and in the evening.
    "household": (*[2] * 5, 3, 5, 5, 4, 3, 3, 4, 5, 4, 3, 3, 4, 6, 8, 9, 8, 6, 4, 3),
    # A school or a workshop: 85 % from 8 to 17 h.
    "daytime": (*[0.5] * 6, 1, 3, 8, 10, 10, 10, 9, 10, 10, 10, 8, 3, 2, 1, *[0.5] * 4),
    "flat": (100 / 24,) * 24,
}

# The settings that say how to read the file of a load profile.
LOAD_FILE_SETTINGS = (
    *("load_column", "load_unit", "load_time_zone"),
    *("load_stamp", "load_date_order", "load_step_minutes"),
)

_Share = Annotated[float, Field(gt=0, le=1)]
_LOAD_LIMITS_WH = (1e-6, 1e12)


class SizingSettings(Settings):
    """The stand-alone system that is sized."""

    load_wh: float | tuple[float, ...] = 1000.0
    """Energy used each day, in Wh: one value, or twelve from January to December."""
    battery_days: float | None = Field(default=None, gt=0, le=MAX_BATTERY_DAYS)
    """Nominal battery capacity in days of mean load, over the days that have one: by default
    3, or with prices the cheapest."""
    llp: float = Field(default=0.01, gt=0, lt=1)
    """Accepted loss of load, as a share: 0.01 is 1 %."""
    criterion: Literal["days", "energy"] = "days"
    """What llp limits: the share of failure days, or the share of energy not served."""
    tilt_deg: Literal["best"] | Annotated[float, Field(ge=0, le=90)] | None = None
    """Tilt of the array, or best for that of the smallest array; by default 1.5 times the
    latitude, up to 45."""
    albedo: float = Field(default=0.2, ge=0, le=1)
    """Reflectance of the ground."""
    anisotropy: Literal["hay", "kt"] = "hay"
    """Daily: anisotropy index of Hay's model: his own, or Kt as in Macagnan's eq. 6.2."""
    depth_of_discharge: _Share = 0.8
    """Share of the battery's nominal capacity that may be used."""
    array_efficiency: _Share = 0.85
    """Share of the array's rated output left after heat, dirt, wiring and the charge controller.
    Where the hourly balance computes the heat, a value given here stands for the rest."""
    battery_efficiency: _Share = 0.9
    """Round-trip efficiency of the battery. In the daily balance, all energy passes through it."""
    inverter_efficiency: _Share = 1.0
    """Share of the battery's output that reaches the load; 1 for a direct-current load."""
    price_per_wp: float | None = Field(default=None, gt=0, le=1e12)
    """Price of a Wp of array. With price_per_wh, the cheapest design is found too."""
    price_per_wh: float | None = Field(default=None, gt=0, le=1e12)
    """Price of a Wh of nominal battery capacity, in the same currency."""
    years: int = Field(default=2000, ge=1, le=MAX_YEARS)
    """Synthetic years on which the system is sized; with a load profile, up to 10,000."""
    record_years: float | None = Field(default=None, gt=0, le=MAX_RECORD_YEARS)
    """Years of measurement behind the input, for the range: by default the record's, or else 10."""
    load_profile: str | tuple[float, ...] | None = None
    """Size by the hour, for a load of this shape: evening, household, daytime or flat; 24 or 8,760
    weights from 00-01 h standard time; or, in a study, a file. load_wh sets its energy."""
    load_column: str | None = None
    """The name or number of the load's column, in a profile's file that has several. Columns of
    time are named as for a station: load=2,date=Fecha."""
    load_unit: str | None = None
    """The unit of the values in a profile's file: W, kW, MW, Wh, kWh or MWh."""
    load_time_zone: str | float | None = None
    """The clock of a profile's file: UTC, hours east of it such as -3, or America/Sao_Paulo."""
    load_stamp: Literal["end", "start", "middle"] | None = None
    """Which moment of its interval a time in a profile's file marks: end, start or middle."""
    load_date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """How to read 01/02/03 in a profile's file: dmy (day first), mdy (month first) or ymd."""
    load_step_minutes: float | None = Field(default=None, gt=0, le=60)
    """The minutes from one row to the next, in a profile's file without dates or times."""
    azimuth_deg: float | None = Field(default=None, ge=0, le=360)
    """Hourly: where the array faces, clockwise from north (90 is east); by default the equator."""
    utc_offset_h: float | None = Field(default=None, ge=-12, le=14, multiple_of=0.25)
    """Hourly: the load's standard time, in hours east of UTC; by default that of the longitude."""
    temp_air_c: float | tuple[float, ...] | None = None
    """Hourly: mean air temperature in °C, one value or twelve; by default the record's, if any."""
    temperature_coefficient_pct: float = Field(default=-0.37, ge=-1, le=0)
    """Hourly: change of the array's power, in %, for each kelvin of the cells above 25 °C."""
    array_efficiency_without_heat: _Share = 0.9
    """Hourly: stands for array_efficiency where the air temperature is known, so that heat counts
    once. If only array_efficiency is given, it has that value."""
    max_charge_w: float | None = Field(default=None, gt=0)
    """Hourly: the most power that goes into the battery, in W."""
    max_inverter_w: float | None = Field(default=None, gt=0)
    """Hourly: the most power that reaches the load, in W, as the mean of an hour."""

    @property
    def load_file(self) -> str | None:
        """The ``load_profile``, if it is neither a name nor weights, and so stands for a file."""
        profile = self.load_profile
        return profile if isinstance(profile, str) and profile not in LOAD_PROFILES else None

    def orientation_deg(self, latitude_deg: float) -> tuple[float, float]:
        """Return the array's tilt and its azimuth [degrees], with their defaults.

        Args:
            latitude_deg: Latitude, north positive.
        """
        from heliosynth.solar import default_tilt_deg

        if self.tilt_deg == "best":
            raise InputError("The best tilt is found only in sizing. Give the tilt in degrees.")
        tilt = default_tilt_deg(latitude_deg) if self.tilt_deg is None else self.tilt_deg
        towards_equator = 180.0 if latitude_deg >= 0 else 0.0
        return tilt, towards_equator if self.azimuth_deg is None else self.azimuth_deg

    def efficiency_before_battery(self, *, heat_is_computed: bool) -> float:
        """Return the share of the array's output that reaches the load directly.

        Args:
            heat_is_computed: The output is already that at the cells' temperature.
        """
        array = self.array_efficiency_without_heat if heat_is_computed else self.array_efficiency
        return array * self.inverter_efficiency

    @model_validator(mode="before")
    @classmethod
    def _given_efficiency_holds_with_heat(cls, given: Any) -> Any:
        # Settled here, because a dump of the settings no longer tells what was given.
        if isinstance(given, dict) and "array_efficiency" in given:
            return {"array_efficiency_without_heat": given["array_efficiency"]} | given
        return given

    @field_validator("load_profile", mode="before")
    @classmethod
    def _name_or_weights(cls, profile: Any) -> Any:
        if not isinstance(profile, str):
            return profile
        if re.fullmatch(r"[-+\d.eE]+(\s*,\s*[-+\d.eE]+)+", profile.strip()):
            return profile.split(",")
        return name if (name := profile.strip().lower()) in LOAD_PROFILES else profile

    @field_validator("load_profile")
    @classmethod
    def _a_day_or_a_year(cls, profile: str | tuple[float, ...] | None) -> Any:
        if isinstance(profile, tuple):
            if len(profile) not in (24, 8760):
                raise ValueError(f"give 24 weights, or 8,760 for a year, not {len(profile):,}")
            if min(profile) < 0 or not max(profile):
                raise ValueError("a weight cannot be negative, and one must be above zero")
        return profile

    @field_validator("temp_air_c")
    @classmethod
    def _one_or_twelve_temperatures(cls, given: float | tuple[float, ...] | None) -> Any:
        values = given if isinstance(given, tuple) else (given or 0.0,)
        if len(values) not in (1, 12):
            raise ValueError(f"give one value or twelve, not {len(values)}")
        if min(values) < -70 or max(values) > 45:
            raise ValueError("a month's mean temperature lies between -70 and 45 °C")
        return given

    @field_validator("temperature_coefficient_pct")
    @classmethod
    def _is_a_percentage(cls, coefficient: float) -> float:
        if -0.02 < coefficient < 0:
            raise ValueError(f"it is in per cent, so give {100 * coefficient:g}")
        return coefficient

    @field_validator("load_wh")
    @classmethod
    def _one_or_twelve_loads(cls, load: float | tuple[float, ...]) -> float | tuple[float, ...]:
        values = load if isinstance(load, tuple) else (load,)
        if len(values) not in (1, 12):
            raise ValueError(f"give one value or twelve, not {len(values)}")
        least, most = _LOAD_LIMITS_WH
        if min(values) < 0 or not least <= max(values) <= most:
            raise ValueError(
                f"a load cannot be negative, and the highest must be {least:g} to {most:g} Wh"
            )
        return load

    @model_validator(mode="after")
    def _both_prices_or_none(self) -> Self:
        if (self.price_per_wp is None) != (self.price_per_wh is None):
            raise ValueError("give both the price of a Wp and the price of a Wh, or neither")
        return self
