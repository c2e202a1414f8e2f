"""``heliosynth fetch``."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from heliosynth import InputError
from heliosynth.cli._site_options import Elevation, Refresh, Url


def fetch(
    lat: Annotated[float, typer.Option(help="Latitude in degrees, north positive.")],
    lon: Annotated[float, typer.Option(help="Longitude in degrees, east positive.")],
    output: Annotated[
        Path, typer.Option(help="The series, as .parquet or .csv; or the reply itself, as .json.")
    ],
    source: Annotated[
        str, typer.Option(help="nasa-power (days, 2001-25) or pvgis (hours, 2005-23).")
    ] = "nasa-power",
    elevation: Elevation = None,
    url: Url = None,
    refresh: Refresh = False,
) -> None:
    """Download a place's satellite series of irradiation, air temperature and wind."""
    from heliosynth import Site
    from heliosynth.output import Provenance, atomic_path, write_table
    from heliosynth.readers import fetch_satellite_reply

    raw = output.suffix.lower() == ".json"
    if not raw and output.suffix.lower() not in (".parquet", ".pq", ".csv"):
        raise InputError(
            f"Cannot tell the format of {output}. End its name in .parquet, .csv or .json."
        )
    if raw and elevation is not None:
        raise InputError(
            "A .json is the reply as it came, with the service's elevation. Leave out "
            "--elevation, or write .parquet or .csv."
        )
    reply = fetch_satellite_reply(Site(lat, lon, elevation), source, url=url, refresh=refresh)
    record = reply.record
    if raw:
        with atomic_path(output) as scratch:
            scratch.write_bytes(reply.body)
    else:
        # As columns, these outlast a spreadsheet, and tell the reader where and whose the rows are.
        known = (
            {"elevation_m": record.site.elevation_m} if record.site.elevation_m is not None else {}
        )
        table = record.frame.assign(latitude=lat, longitude=lon, **known, source=reply.database)
        about = {"url": reply.url, "fetched": reply.fetched.isoformat()}
        write_table(table, output, Provenance(inputs=record.sources), metadata=about)
    ghi = record.frame["ghi_wh_m2"]
    rows, per_day = ("days", 1) if record.resolution == "daily" else ("hours", 24)
    origin = (
        "These are a reanalysis's estimates, which `heliosynth fit` does not correct."
        if record.reanalysis
        else "These are a satellite's estimates as they came; `heliosynth fit` corrects them."
    )
    print(
        f"Saved {ghi.count():,} {rows} of {reply.database}, from {ghi.index[0]:%Y-%m-%d} to "
        f"{ghi.index[-1]:%Y-%m-%d}, as fetched on {reply.fetched}. The mean is "
        f"{ghi.mean() * per_day / 1000:.2f} kWh/m2 a day. {origin}",
        file=sys.stderr,
    )
