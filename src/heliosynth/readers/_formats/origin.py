"""Whether a file's irradiation is a satellite's or a reanalysis's estimate, and whose."""

import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from heliosynth.readers._part import Basis, Part
from heliosynth.readers._tables.decoding import fold
from heliosynth.readers._tables.table import Table


def _as_source(word: str) -> str:
    """Match a word that is also a place's name, or a station's telemetry, only as a source."""
    return (
        rf"^{word}$|(?:source|origin|from|ghi)\W+(?:an? )?{word}"
        rf"|{word}\W+(?:derived|based|estimat\w+|product|(?:ir)?radia\w+|solar|ghi|k?wh?|[km]j)"
    )


# Services come before the products that they pass on. Patterns match folded text.
_PRODUCTS = {
    "NASA POWER": r"nasa\W{0,3}power|power\W+larc|allsky sfc sw \w+",
    "PVGIS": r"pvgis|irradiance time offset",
    "Open-Meteo": r"open\W?meteo|utc offset seconds",
    "NSRDB": r"nsrdb|psm ?v?[34]",
    "SolarAnywhere": r"solar ?anywhere|clean power research",
    "Solcast": r"solcast",
    "Solargis": r"solargis",
    "HelioClim": r"helioclim\w*",
    "CM SAF": r"cm\W?saf|sarah\W?[1-3e]",
    "ERA5": r"era\W?(?:5|interim)|ecmwf\W+era|ssrd|surface solar radiation downwards?",
    "MERRA-2": r"merra\W?2|swgdn",
    "CAMS": _as_source("cams"),
    "an unnamed product": _as_source(r"sat+el+it\w*") + r"|sat+el+it\w*\W+(?:or|and)\W+re-?anal\w+",
    "an unnamed reanalysis": r"re-?anal[iy]s\w+",
}
_PVGIS_DATABASE = re.compile(r"pvgis\W?(era5|cosmo|sarah\d?|cmsaf|nsrdb)(?![a-z])")
# These are weather models. NASA POWER is not: only its temperature and wind are MERRA-2's.
_REANALYSES = {
    *("ERA5", "MERRA-2", "Open-Meteo", "PVGIS-ERA5", "PVGIS-COSMO", "an unnamed reanalysis")
}
# Open-Meteo also passes on satellite products, which it may name in a column's title.
_SATELLITE_IN_TITLE = re.compile(r"satellite|sarah|eumetsat|himawari")
# A station's notes may name a product that fills its gaps or is checked by it, or gives its wind.
_IN_PASSING = re.compile(
    r"\b(?:gap(?:s|fill\w*)?|fill(?:ed|ing)|missing|compar(?:e|i)\w*|validat\w+|not|synthetic)\b"
)
_OTHER_WEATHER = re.compile(r"\b(?:temperatures?|winds?|precip\w*|rain(?:fall)?|aerosols?|ozone)\b")
_RADIATION = re.compile(r"radia|ghi|solar")
# Columns that, together, only one service writes.
_TELLING_COLUMNS = {
    "Solcast": ("period ?end", "period|cloud ?opacity"),
    "NSRDB": ("cloud type", "fill flag"),
}
_ADAPTED_COLUMNS = ("ground.kt", "satellite.kt", "adapted.kt")


def estimated_by(part: Part, product: str | None, basis: Basis = "stated") -> Part:
    """Mark a part as the estimate of a product; without one, return it as it is."""
    if product is None or part.satellite:
        return part
    title = fold(part.reading.get("ghi", ("",))[0])
    reanalysis = product in _REANALYSES and not _SATELLITE_IN_TITLE.search(title)
    kind = "reanalysis" if reanalysis else "satellite or reanalysis"
    part.note("origin", f"{kind}, from {product}", basis)
    return replace(part, satellite=True, reanalysis=reanalysis)


def pvgis_database(texts: Iterable[str]) -> str | None:
    """Return the radiation database of PVGIS that some texts name, such as "PVGIS-ERA5"."""
    found = _PVGIS_DATABASE.search(fold(" ".join(texts)))
    return f"PVGIS-{found[1].upper()}" if found else None


def product_in(texts: Iterable[str]) -> str | None:
    """Return the product that a header's lines or cells name as their source."""
    folded = [fold(text).replace("_", " ") for text in texts]
    telling = [
        text
        for text in folded
        if not _IN_PASSING.search(text)
        and (_RADIATION.search(text) or not _OTHER_WEATHER.search(text))
    ]
    if database := pvgis_database(telling):
        return database
    for product, pattern in _PRODUCTS.items():
        if any(re.search(rf"(?<![a-z])(?:{pattern})(?![a-z])", text) for text in telling):
            return product
    return None


def with_origin_in_columns(part: Part, table: Table) -> Part:
    """Mark a plain table's part by a column of sources, or by the names of its columns."""
    if all(table.find(name) is not None for name in _ADAPTED_COLUMNS):
        ground = table.numbers(table.find(_ADAPTED_COLUMNS[0]) or 0)
        values = part.values | {"paired": np.isfinite(ground).astype(float)}
        return estimated_by(replace(part, values=values), "heliosynth's site adaptation")
    if (column := table.find("(?:data )?source|origin")) is not None:
        cells = [cell for cell in pc.unique(table.cells(column))[:20].to_pylist() if cell]
        products = [product_in([cell]) for cell in cells]
        if products and all(products):
            if (paired := table.find("paired")) is not None:
                part = replace(part, values=part.values | {"paired": table.numbers(paired)})
            # In a table from ``heliosynth fetch``, as in all of ours, a time ends its hour.
            ours = {"time", "ghi wh m2"} <= set(table.names)
            return estimated_by(replace(part, stamp="end") if ours else part, products[0])
    for product, patterns in _TELLING_COLUMNS.items():
        if all(table.find(pattern) is not None for pattern in patterns):
            return estimated_by(part, product, "guessed")
    title = part.reading.get("ghi", part.reading.get("dhi", ("",)))[0]
    return estimated_by(part, product_in([title]), "guessed")
