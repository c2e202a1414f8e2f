"""The options that describe a stand-alone system: its load, its target and its parts."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heliosynth._errors import InputError, did_you_mean, refusal_reason
from heliosynth.cli._numbers import parse_numbers

if TYPE_CHECKING:
    from heliosynth import Site
    from heliosynth.sizing import SizingSettings

_SETTING_OF = {
    "tilt": "tilt_deg",
    "azimuth": "azimuth_deg",
    "utc_offset": "utc_offset_h",
    "temperature": "temp_air_c",
    "temperature_coefficient": "temperature_coefficient_pct",
}
_OF_THE_FILE = (
    *("load_column", "load_unit", "load_time_zone"),
    *("load_stamp", "load_date_order", "load_step_minutes"),
)
_LIST_OF_NUMBERS = re.compile(r"[\s\[(]*[-−+]?\.?\d[-−+\d.,;eE\s\])]*")


def _option(meaning: str, default: str) -> Any:
    """Return an option whose default is left to ``SizingSettings``, which is slow to import."""
    return typer.Option(help=f"{meaning}  [default: {default}]")


@dataclass(frozen=True)
class SystemOptions:
    """The load, the target and the parts of the system."""

    load_wh: Annotated[
        str | None,
        typer.Option(
            metavar="WH",
            help="Energy used a day: one value, or twelve by month. Needed, unless the file of "
            "--load-profile names its unit.",
        ),
    ] = None
    battery_days: Annotated[
        float | None, _option("Nominal battery in days of load.", "3; with prices, the cheapest")
    ] = None
    llp: Annotated[float | None, _option("Accepted loss of load: 0.01 is 1 %.", "0.01")] = None
    criterion: Annotated[
        str | None, _option("What --llp counts: failure 'days' or unserved 'energy'.", "days")
    ] = None
    tilt: Annotated[
        str | None, _option("Degrees from level, or 'best'.", "1.5 x latitude, up to 45")
    ] = None
    albedo: Annotated[float | None, _option("Reflectance of the ground.", "0.2")] = None
    depth_of_discharge: Annotated[float | None, _option("Usable share of battery.", "0.8")] = None
    array_efficiency: Annotated[
        float | None,
        _option(
            "Left after heat, dirt, wiring and controller. Where the heat is computed, it is the "
            "rest alone, and 0.9 unless given.",
            "0.85",
        ),
    ] = None
    battery_efficiency: Annotated[float | None, _option("Round trip.", "0.9")] = None
    inverter_efficiency: Annotated[float | None, _option("1 for a DC load.", "1")] = None
    price_per_wp: Annotated[
        float | None, typer.Option(help="Array price. Give both prices for the cheapest design.")
    ] = None
    price_per_wh: Annotated[float | None, typer.Option(help="Battery price.")] = None
    years: Annotated[
        int | None, _option("Years to simulate: up to 100,000, or 10,000 of hours.", "2000")
    ] = None
    record_years: Annotated[
        float | None, _option("Measured years behind the input, for the range.", "model's, or 10")
    ] = None
    load_profile: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|A,B,...|FILE",
            help="Size by the hour, for a load of this shape: evening, household, daytime or flat; "
            "24 weights from 00-01 h; or a file of hours. The options below need it.",
        ),
    ] = None
    load_column: Annotated[
        str | None,
        typer.Option(help="The file's column of load, by name or number; or load=2,date=Fecha."),
    ] = None
    load_unit: Annotated[
        str | None, typer.Option(help="Unit of the file's values: W, kW, MW, Wh, kWh or MWh.")
    ] = None
    load_time_zone: Annotated[
        str | None, typer.Option(help="Clock of the file's times: UTC, -3 or America/Sao_Paulo.")
    ] = None
    load_stamp: Annotated[
        str | None, typer.Option(help="What the file's times mark: end, start or middle.")
    ] = None
    load_date_order: Annotated[
        str | None, typer.Option(help="How to read 01/02/03 in the file: dmy, mdy or ymd.")
    ] = None
    load_step_minutes: Annotated[
        float | None, typer.Option(help="Minutes from row to row, in a file without times.")
    ] = None
    azimuth: Annotated[
        float | None, _option("Where the array faces: 0 north, 90 east, 180 south.", "the equator")
    ] = None
    utc_offset: Annotated[
        float | None, _option("The load's standard time, in hours east of UTC.", "longitude / 15")
    ] = None
    temperature: Annotated[
        str | None, _option("Mean air temperature, C: one value, or twelve.", "the record's")
    ] = None
    temperature_coefficient: Annotated[
        float | None, _option("Change of the array's power, in % per kelvin.", "-0.37")
    ] = None
    max_charge_w: Annotated[
        float | None, typer.Option(help="The most power that goes into the battery.")
    ] = None
    max_inverter_w: Annotated[
        float | None, typer.Option(help="The most power that reaches the load.")
    ] = None

    @property
    def load_file(self) -> Path | None:
        """The file that --load-profile names, if it is neither a name nor a list of numbers."""
        from heliosynth.sizing import LOAD_PROFILES

        text = self.load_profile
        if text is None or text.strip().lower() in LOAD_PROFILES:
            return None
        if os.path.exists(text):  # noqa: PTH110 (Path.exists raises for a long list of weights)
            return Path(text)
        if _LIST_OF_NUMBERS.fullmatch(text):
            return None
        hint = "" if re.search(r"[./\\]", text) else f" {did_you_mean(text, list(LOAD_PROFILES))}"
        raise InputError(
            f"--load-profile '{text}' is no name, no list of numbers and no file.{hint}"
        )

    def settings(self, site: "Site") -> "SizingSettings":
        """Return the settings. A file of the load is read, with its times moved to the site's."""
        from heliosynth.sizing import apply_load_file

        given = {_SETTING_OF.get(name, name): value for name, value in asdict(self).items()}
        given |= {
            "load_wh": parse_numbers(self.load_wh, "--load-wh"),
            "temp_air_c": parse_numbers(self.temperature, "--temperature"),
            "tilt_deg": _tilt(self.tilt),
        }
        path = self.load_file
        if path is None:
            if unused := [name for name in _OF_THE_FILE if given[name] is not None]:
                flag = unused[0].replace("_", "-")
                raise InputError(f"--{flag} describes a file of --load-profile. Leave it out.")
            if _LIST_OF_NUMBERS.fullmatch(self.load_profile or ""):
                given["load_profile"] = parse_numbers(self.load_profile, "--load-profile")
        else:
            unread = _validated(given | {"load_profile": None})
            _, profile = apply_load_file(unread, site, path)
            assert profile is not None
            scaled = "" if self.load_wh is None else " It is scaled to --load-wh."
            print(profile.reading + scaled, file=sys.stderr)
            given |= dict.fromkeys(_OF_THE_FILE) | {"load_profile": profile.weights}
            if self.load_wh is None:
                given["load_wh"] = profile.daily_wh
        if given["load_wh"] is None:
            unit = f", or the unit of {path} with --load-unit: W, kW, Wh or kWh" if path else ""
            raise InputError(f"Give the energy used a day with --load-wh{unit}.")
        return _validated(given)


def _validated(given: dict[str, Any]) -> "SizingSettings":
    from pydantic import ValidationError

    from heliosynth.sizing import SizingSettings

    try:
        return SizingSettings.model_validate(
            {name: v for name, v in given.items() if v is not None}
        )
    except ValidationError as error:
        raise InputError(_refusal(error.errors())) from None


_Refused = Annotated[str | None, typer.Option(hidden=True)]


@dataclass(frozen=True)
class GivenSystemOptions(SystemOptions):
    """The load and the parts of a system whose sizes are given, and which so has no target."""

    # These are accepted only to be refused with a reason.
    battery_days: _Refused = None  # type: ignore[assignment]
    llp: _Refused = None  # type: ignore[assignment]
    criterion: _Refused = None
    price_per_wp: _Refused = None  # type: ignore[assignment]
    price_per_wh: _Refused = None  # type: ignore[assignment]
    tilt: Annotated[str | None, _option("Degrees from level.", "1.5 x latitude, up to 45")] = None
    years: Annotated[int | None, _option("Years to simulate, up to 10,000.", "2000")] = None
    load_profile: Annotated[
        str | None,
        typer.Option(
            metavar="NAME|A,B,...|FILE",
            help="The load's shape: evening, household, daytime or flat; 24 weights from 00-01 h; "
            "or a file of hours.  [default: flat]",
        ),
    ] = None

    def check(self) -> None:
        """Refuse the options that only sizing has a use for."""
        for name in ("battery_days", "llp", "criterion", "price_per_wp", "price_per_wh"):
            if getattr(self, name) is not None:
                raise InputError(
                    f"--{name.replace('_', '-')} belongs to `heliosynth size`: here --array-wp and "
                    "--battery-wh give the system. Leave it out."
                )
        if _tilt(self.tilt) == "best":
            raise InputError("Only `heliosynth size` finds the best tilt. Give --tilt in degrees.")


def _tilt(text: str | None) -> float | str | None:
    if text is None or text.strip().lower() == "best":
        return text and "best"
    try:
        return float(text)
    except ValueError:
        raise InputError(f"Cannot use --tilt {text}: give degrees, or 'best'.") from None


def _refusal(problems: Sequence[Any]) -> str:
    """Say in terms of the options what the settings refused."""
    # A setting of several types has a problem for each, of which the last is that of a list.
    problem = [one for one in problems if one["loc"][:1] == problems[0]["loc"][:1]][-1]
    reason = refusal_reason(problem).replace("Input", "it")
    if not problem["loc"]:
        return "Give both --price-per-wp and --price-per-wh, or neither."
    setting = problem["loc"][0]
    name = next((flag for flag, key in _SETTING_OF.items() if key == setting), setting)
    is_share = name.endswith(("llp", "efficiency", "discharge", "albedo"))
    hint = " It is a share, not a percentage." if is_share and problem["input"] >= 1 else ""
    value = f" {problem['input']:g}" if isinstance(problem["input"], float) else ""
    return f"Cannot use --{name.replace('_', '-')}{value}: {reason}.{hint}"
