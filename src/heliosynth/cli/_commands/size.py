"""``heliosynth size``."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heliosynth._errors import InputError, warn
from heliosynth.cli._numbers import parse_numbers
from heliosynth.cli._site_options import SiteOptions

if TYPE_CHECKING:
    from heliosynth.sizing import SizingSettings


def _option(meaning: str, default: str) -> Any:
    """Return an option whose default is left to ``SizingSettings``, which is slow to import."""
    return typer.Option(help=f"{meaning}  [default: {default}]")


@dataclass(frozen=True)
class SystemOptions:
    """The load, the target and the parts of the system."""

    load_wh: Annotated[
        str, typer.Option(metavar="WH", help="Energy used a day: one value, or twelve by month.")
    ]
    battery_days: Annotated[
        float | None, _option("Nominal battery in days of load.", "3; with prices, the cheapest")
    ] = None
    llp: Annotated[float | None, _option("Accepted loss of load: 0.01 is 1 %.", "0.01")] = None
    criterion: Annotated[
        str | None, _option("What --llp counts: failure 'days' or unserved 'energy'.", "days")
    ] = None
    tilt: Annotated[
        float | None, _option("Degrees towards the equator.", "1.5 x latitude, up to 45")
    ] = None
    albedo: Annotated[float | None, _option("Reflectance of the ground.", "0.2")] = None
    depth_of_discharge: Annotated[float | None, _option("Usable share of battery.", "0.8")] = None
    array_efficiency: Annotated[
        float | None, _option("Left after heat, dirt, wiring and controller.", "0.85")
    ] = None
    battery_efficiency: Annotated[float | None, _option("Round trip.", "0.9")] = None
    inverter_efficiency: Annotated[float | None, _option("1 for a DC load.", "1")] = None
    price_per_wp: Annotated[
        float | None, typer.Option(help="Array price. Give both prices for the cheapest design.")
    ] = None
    price_per_wh: Annotated[float | None, typer.Option(help="Battery price.")] = None
    years: Annotated[int | None, _option("Years to simulate, up to 100,000.", "2000")] = None
    record_years: Annotated[
        float | None, _option("Measured years behind the input, for the range.", "model's, or 10")
    ] = None

    def settings(self) -> "SizingSettings":
        from pydantic import ValidationError

        from heliosynth.sizing import SizingSettings

        given = asdict(self) | {"load_wh": parse_numbers(self.load_wh, "--load-wh") or []}
        given["tilt_deg"] = given.pop("tilt")
        try:
            return SizingSettings.model_validate(
                {name: v for name, v in given.items() if v is not None}
            )
        except ValidationError as error:
            raise InputError(_refusal(error.errors()[-1])) from None


def size(
    site: SiteOptions,
    system: SystemOptions,
    seed: Annotated[int, typer.Option(help="The same seed gives the same answer.")] = 0,
    output: Annotated[
        Path | None, typer.Option(help="Also write the designs, as .parquet or .csv.")
    ] = None,
) -> None:
    """Size the array and battery of a stand-alone PV system."""
    from heliosynth.output import Provenance, check_table_path, refuse_overwriting, write_table

    if output:
        check_table_path(output)
        refuse_overwriting(filter(None, [site.model]), output)
    settings, model = system.settings(), site.daily_model()

    from heliosynth.generators import DEFAULT_METHOD
    from heliosynth.sizing import Design, design_table, designs_in_words, size_system

    designs = size_system(model, settings, seed)
    if model.method != DEFAULT_METHOD:
        warn(
            f"'{model.method}' is kept for comparison: on measured records, the published "
            f"generators size systems less well than '{DEFAULT_METHOD}', the default."
        )
    if output:
        provenance = Provenance(seed, site.checksums())
        write_table(design_table(designs), output, provenance, Design.UNITS)
    print(designs_in_words(designs, model, settings))


def _refusal(problem: Any) -> str:
    """Say in terms of the options what the settings refused."""
    reason = problem["msg"].removeprefix("Value error, ").replace("Input", "it")
    if not problem["loc"]:
        return "Give both --price-per-wp and --price-per-wh, or neither."
    name = problem["loc"][0].removesuffix("_deg")
    is_share = name.endswith(("llp", "efficiency", "discharge", "albedo"))
    hint = " It is a share, not a percentage." if is_share and problem["input"] >= 1 else ""
    value = f" {problem['input']:g}" if isinstance(problem["input"], float) else ""
    return f"Cannot use --{name.replace('_', '-')}{value}: {reason}.{hint}"
