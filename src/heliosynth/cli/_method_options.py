"""Options that only one family of generators has."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from heliosynth import InputError
from heliosynth.cli._numbers import parse_numbers
from heliosynth.cli._site_options import twelve_months

RainRule = Annotated[
    str | None, typer.Option(help="two-state: rain falls on bad-days or low-beam days.")
]


@dataclass(frozen=True)
class MarkovOptions:
    """Which library is walked, and how."""

    library: Annotated[
        Path | None, typer.Option(help="markov: a library built before, or a model that has one.")
    ] = None
    placement: Annotated[
        str | None,
        typer.Option(help="Markov methods: interpolated (the default), uniform or midpoint."),
    ] = None
    hold_months: Annotated[
        bool | None,
        typer.Option(
            "--hold-months/--free-months",
            help="Markov methods: redraw each month until it is within 0.01 of its mean (the "
            "default, except for adaro), or let months vary.",
        ),
    ] = None

    def keywords(self) -> dict[str, Any]:
        from heliosynth.output import load_library

        return {
            "library": None if self.library is None else load_library(self.library),
            "placement": self.placement,
            "hold_months": self.hold_months,
        }


@dataclass(frozen=True)
class TwoStateOptions:
    """The chain of good and bad days, and the weather that goes with it."""

    alpha: Annotated[
        str | None, typer.Option(help="two-state: chance that a good day follows a good one.")
    ] = None
    delta: Annotated[
        str | None,
        typer.Option(help="two-state: the same for bad days. Each takes 1, 4 or 12 values."),
    ] = None
    rain: Annotated[str | None, twelve_months("two-state: mean rain, mm a day.")] = None
    temperature: Annotated[str | None, twelve_months("two-state: mean temperature, °C.")] = None
    humidity: Annotated[str | None, twelve_months("two-state: mean relative humidity, %.")] = None
    rain_rule: RainRule = None

    def keywords(self, method: str | None, *, hourly: bool) -> dict[str, Any]:
        from heliosynth.generators import method_name

        given = [name.replace("_", "-") for name, value in vars(self).items() if value is not None]
        if hourly and (weather := [name for name in given if name not in ("alpha", "delta")]):
            raise InputError(
                f"--hourly gives irradiation alone, so --{weather[0]} is of no use. Leave one of "
                "them out; `heliosynth export` gives hours with temperature and wind."
            )
        if given and not (method and method_name(method) == "two-state"):
            raise InputError(f"--{given[0]} needs --method two-state. Add that, or leave it out.")
        return {
            "alpha": parse_numbers(self.alpha, "--alpha"),
            "delta": parse_numbers(self.delta, "--delta"),
            "monthly_rain_mm": parse_numbers(self.rain, "--rain"),
            "monthly_temp_c": parse_numbers(self.temperature, "--temperature"),
            "monthly_humidity_pct": parse_numbers(self.humidity, "--humidity"),
            "rain_rule": self.rain_rule,
        }
