"""Options that only some generators have."""

from dataclasses import dataclass
from typing import Annotated, Any

import typer

from heliosynth import InputError
from heliosynth.cli._numbers import parse_numbers
from heliosynth.cli._site_options import twelve_months

_OPTION_OF_FLAG = {
    "rain": "monthly_rain_mm",
    "temperature": "monthly_temp_c",
    "humidity": "monthly_humidity_pct",
}

RainRule = Annotated[
    str | None, typer.Option(help="two-state: rain falls on bad-days or low-beam days.")
]


@dataclass(frozen=True)
class MarkovOptions:
    """How a Markov library is walked."""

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
        return {"placement": self.placement, "hold_months": self.hold_months}


@dataclass(frozen=True)
class CountingOptions:
    """How a Markov library is counted from a record."""

    order: Annotated[
        int | None, typer.Option(help="Libraries from the record: days remembered, 1 to 3.")
    ] = None
    states: Annotated[
        int | None,
        typer.Option(help="Libraries from the record: states of daily Kt.  [default: 10]"),
    ] = None
    classes: Annotated[
        int | None,
        typer.Option(help="markov: equally probable classes of monthly mean Kt.  [default: 10]"),
    ] = None
    edges: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...",
            help="markov: the monthly mean Kt between the classes, in place of --classes.",
        ),
    ] = None
    edges_from: Annotated[
        str | None,
        typer.Option(
            help="markov: classes split the daily (default) or the monthly Kt equally. The method "
            "markov-equal-months always does the latter."
        ),
    ] = None

    def keywords(self) -> dict[str, Any]:
        return vars(self) | {"edges": parse_numbers(self.edges, "--edges")}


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
        from heliosynth.generators import DEFAULT_METHOD, method_name, registered_generators

        given = [name.replace("_", "-") for name, value in vars(self).items() if value is not None]
        if hourly and (weather := [name for name in given if name not in ("alpha", "delta")]):
            raise InputError(
                f"--hourly gives irradiation alone, so --{weather[0]} is of no use. Leave one of "
                "them out; `heliosynth export` gives hours with temperature and wind."
            )
        generators = registered_generators()
        for flag in given:
            option = _OPTION_OF_FLAG.get(flag, flag.replace("-", "_"))
            having = [name for name, generator in generators.items() if option in generator.options]
            if method_name(method or DEFAULT_METHOD) not in having:
                raise InputError(
                    f"--{flag} needs --method {' or '.join(having)}. Add that, or leave it out."
                )
        return {
            "alpha": parse_numbers(self.alpha, "--alpha"),
            "delta": parse_numbers(self.delta, "--delta"),
            "monthly_rain_mm": parse_numbers(self.rain, "--rain"),
            "monthly_temp_c": parse_numbers(self.temperature, "--temperature"),
            "monthly_humidity_pct": parse_numbers(self.humidity, "--humidity"),
            "rain_rule": self.rain_rule,
        }
