"""The options of the commands that take a satellite's series, alone or beside a ground record."""

import sys
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from heliosynth._errors import InputError, warnings_about
from heliosynth._setting_names import redirecting
from heliosynth.cli._checking import Checking
from heliosynth.cli._reading import Reading
from heliosynth.cli._site_options import Refresh, Url, check_source_options

if TYPE_CHECKING:
    from heliosynth import Record, Site
    from heliosynth.filling import SiteAdaptation
    from heliosynth.quality import ValidatedRecord


@dataclass(frozen=True)
class SatelliteOptions:
    """A satellite's series. Beside FILE, the plain reading options describe FILE only."""

    satellite: Annotated[
        list[Path] | None,
        typer.Option(metavar="PATH", help="A satellite's series, in any format. Repeatable."),
    ] = None
    source: Annotated[
        str | None, typer.Option(help="Fetch that series instead, from nasa-power or pvgis.")
    ] = None
    url: Url = None
    refresh: Refresh = False
    satellite_unit: Annotated[str | None, typer.Option(help="--unit for --satellite.")] = None
    satellite_time_zone: Annotated[str | None, typer.Option(help="Its --time-zone.")] = None
    satellite_stamp: Annotated[str | None, typer.Option(help="Its --stamp.")] = None
    satellite_date_order: Annotated[str | None, typer.Option(help="Its --date-order.")] = None
    satellite_columns: Annotated[str | None, typer.Option(help="Its --columns.")] = None
    ground: Annotated[
        bool, typer.Option("--ground", help="FILE is measured, though it looks like a satellite's.")
    ] = False

    @property
    def given(self) -> bool:
        return bool(self.satellite or self.source)

    def check(self, files: list[Path], reading: Reading) -> None:
        """Refuse the options that would have no effect."""
        if self.satellite and self.source:
            raise InputError("Give the satellite's series with --satellite or --source, not both.")
        check_source_options(self.source, self.url, self.refresh)
        if self.ground and not files:
            raise InputError("--ground describes FILE, which is not given. Leave it out.")
        if self.source and reading.station and not files:
            raise InputError("--station describes FILE, which is not given. Leave it out.")
        for name, own in self._layout.items():
            flag = name.replace("_", "-")
            if own and not self.satellite:
                raise InputError(f"--satellite-{flag} describes --satellite, which is not given.")
            unused = self.source or own
            if not files and unused and getattr(reading, name):
                raise InputError(f"--{flag} describes FILE, which is not given. Leave it out.")

    def read_files(self, files: list[Path], reading: Reading) -> "Record":
        from heliosynth.readers import declare_origin

        record = reading.read(files)
        return declare_origin(record, satellite=False) if self.ground else record

    def read_alone(self, reading: Reading) -> "Record":
        """Return the series at the position given, or else at its own."""
        from heliosynth import Site

        reading.options()  # It names a flag whose value is wrong.
        site = None if reading.lat is None else Site(reading.lat, reading.lon, reading.elevation)
        if self.source and site is None:
            raise InputError("--source needs the place. Give it with --lat and --lon.")
        return self._read(site, reading, beside_ground=False)

    def adapt(
        self, files: list[Path], reading: Reading, checking: Checking
    ) -> tuple["SiteAdaptation", "ValidatedRecord"]:
        """Return the adaptation, and the ground record with the checksums of both inputs."""
        from heliosynth.filling import adapt_record

        ground = checking.validate(self.read_files(files, reading))
        own_settings = {name: f"satellite_{name}" for name in self._layout}
        with warnings_about("The satellite's series"), redirecting(own_settings):
            satellite = checking.validate(self._read(ground.site, Reading(), beside_ground=True))
        adaptation = adapt_record(satellite, ground)
        print(adaptation.in_words(), file=sys.stderr)
        sources = {f"satellite: {name}": sha for name, sha in satellite.sources.items()}
        return adaptation, replace(ground, sources=ground.sources | sources)

    @property
    def _layout(self) -> dict[str, Any]:
        from heliosynth.readers import ReadOptions

        return {name: getattr(self, f"satellite_{name}") for name in ReadOptions.LAYOUT}

    def _read(self, site: "Site | None", reading: Reading, *, beside_ground: bool) -> "Record":
        from heliosynth.readers import fetch_satellite, read_satellite

        if self.source and site:
            return fetch_satellite(site, self.source, url=self.url, refresh=self.refresh)
        own = {name: value for name, value in self._layout.items() if value}
        with redirecting({name: f"satellite_{name}" for name in own}):
            options = replace(reading, **own).options()
        return read_satellite(self.satellite or [], site, options, beside_ground=beside_ground)


def scores_as_text(adaptation: "SiteAdaptation") -> str:
    """Return the blind scores as a table for the screen."""
    scores = adaptation.scores
    formats = {name: "{:z.1f}".format for name in scores if name.endswith("_pct")}
    table = scores.to_string(index=False, formatters=formats, float_format="{:.3f}".format)
    return f"Errors against the measured days, each left out of its own correction:\n{table}"
