"""``heliosynth size``."""

from pathlib import Path
from typing import Annotated

import typer

from heliosynth._errors import warn
from heliosynth.cli._site_options import SiteOptions, checksums
from heliosynth.cli._system_options import SystemOptions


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
        refuse_overwriting(filter(None, [site.model, system.load_file]), output)
    model = site.daily_model()
    settings = system.settings(model.site)

    from heliosynth.generators import DEFAULT_METHOD
    from heliosynth.sizing import Design, design_table, designs_in_words, size_system

    designs = size_system(model, settings, seed)
    if model.method != DEFAULT_METHOD:
        warn(
            f"'{model.method}' is kept for comparison: on measured records, the published "
            f"generators size systems less well than '{DEFAULT_METHOD}', the default."
        )
    if output:
        provenance = Provenance(seed, site.checksums() | checksums(system.load_file))
        write_table(design_table(designs), output, provenance, Design.UNITS)
    print(designs_in_words(designs, model, settings))
