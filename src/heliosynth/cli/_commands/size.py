"""``heliosynth size``."""

from pathlib import Path
from typing import Annotated

import typer

from heliosynth._errors import noted_warnings
from heliosynth.cli._site_options import SiteOptions, checksums, warn_of_published_method
from heliosynth.cli._system_options import SystemOptions


def size(
    site: SiteOptions,
    system: SystemOptions,
    seed: Annotated[int, typer.Option(help="The same seed gives the same answer.")] = 0,
    output: Annotated[
        Path | None, typer.Option(help="Also write the designs, as .parquet or .csv.")
    ] = None,
    report: Annotated[
        Path | None, typer.Option(help="Also write one offline .html page, to hand to a client.")
    ] = None,
) -> None:
    """Size the array and battery of a stand-alone PV system."""
    from heliosynth.output import (
        Provenance,
        check_table_path,
        check_writable,
        refuse_overwriting,
        write_table,
    )

    if output:
        check_table_path(output)
        check_writable(output)
    if report:
        from heliosynth.output import check_page_path, write_design_page

        check_page_path(report)
    refuse_overwriting(filter(None, [*site.files, system.load_file]), output, report)
    with noted_warnings() as notes:
        model = site.daily_model()
        settings = system.settings(model.site)

        from heliosynth.sizing import Design, design_table, designs_in_words, size_system

        if report:
            from heliosynth.sizing import design_report

            contents = design_report(model, settings, seed)
        designs = contents.designs if report else size_system(model, settings, seed)
        warn_of_published_method(model)
    provenance = Provenance(seed, site.checksums() | checksums(system.load_file))
    if output:
        write_table(design_table(designs), output, provenance, Design.UNITS)
    if report:
        write_design_page(contents, report, provenance.inputs, notes)
    print(designs_in_words(designs, model, settings))
