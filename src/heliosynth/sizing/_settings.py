"""Settings of PV sizing."""

from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from heliosynth._settings import Settings

MAX_YEARS = 100_000
MAX_RECORD_YEARS = 200
MAX_BATTERY_DAYS = 365

_Share = Annotated[float, Field(gt=0, le=1)]
_LOAD_LIMITS_WH = (1e-6, 1e12)


class SizingSettings(Settings):
    """The stand-alone system that is sized."""

    load_wh: float | tuple[float, ...] = 1000.0
    """Energy used each day, in Wh: one value, or twelve from January to December."""
    battery_days: float | None = Field(default=None, gt=0, le=MAX_BATTERY_DAYS)
    """Nominal battery capacity in days of mean load: by default 3, or with prices the cheapest."""
    llp: float = Field(default=0.01, gt=0, lt=1)
    """Accepted loss of load, as a share: 0.01 is 1 %."""
    criterion: Literal["days", "energy"] = "days"
    """What llp limits: the share of failure days, or the share of energy not served."""
    tilt_deg: float | None = Field(default=None, ge=0, le=90)
    """Tilt of the array towards the equator; by default 1.5 times the latitude, up to 45."""
    albedo: float = Field(default=0.2, ge=0, le=1)
    """Reflectance of the ground."""
    anisotropy: Literal["hay", "kt"] = "hay"
    """Anisotropy index of Hay's model: his own, or Kt as in Macagnan's eq. 6.2."""
    depth_of_discharge: _Share = 0.8
    """Share of the battery's nominal capacity that may be used."""
    array_efficiency: _Share = 0.85
    """Share of the array's rated output left after heat, dirt, wiring and the charge controller."""
    battery_efficiency: _Share = 0.9
    """Round-trip efficiency of the battery, through which all energy is taken to pass."""
    inverter_efficiency: _Share = 1.0
    """Share of the battery's output that reaches the load; 1 for a direct-current load."""
    price_per_wp: float | None = Field(default=None, gt=0, le=1e12)
    """Price of a Wp of array. With price_per_wh, the cheapest design is found too."""
    price_per_wh: float | None = Field(default=None, gt=0, le=1e12)
    """Price of a Wh of nominal battery capacity, in the same currency."""
    years: int = Field(default=2000, ge=1, le=MAX_YEARS)
    """Synthetic years on which the system is sized."""
    record_years: float | None = Field(default=None, gt=0, le=MAX_RECORD_YEARS)
    """Years of measurement behind the input, for the range: by default the record's, or else 10."""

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
