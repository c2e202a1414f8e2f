"""A page for each of the five works, made from its ``items.json``."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from heliosynth._report.pages.report import link_from, place_in_report, png_size, render_page
from heliosynth.output import write_text


def write_work_page(
    path: str | Path, items_folder: str | Path, title: str, names: Mapping[str, str] | None = None
) -> None:
    """Write one work's page of the report, with its figures and downloads in a folder beside it.

    Args:
        path: The HTML file, one folder below the report's first page.
        items_folder: The folder that ``write_work_items`` has filled.
        title: The study's.
        names: The name of each work to link to, by the name of its page beside this one.
    """
    page, source = Path(path), Path(items_folder)
    work = json.loads((source / "items.json").read_text(encoding="utf-8"))
    assets = page.with_suffix("")
    assets.mkdir(parents=True, exist_ok=True)
    parts = [part for item in work["items"] for part in item["parts"]]
    for name in {name for part in parts for name in part["files"].values()}:
        place_in_report(source / name, assets / name)
    for part in parts:
        part["links"] = {kind: link_from(page, assets / x) for kind, x in part["files"].items()}
        if "PNG" in part["files"]:
            part["size"] = png_size(source / part["files"]["PNG"])
    empty: dict[str, Any] = {"sections": [], "failures": [], "left_out": {}, "opening_stages": ()}
    write_text(page, render_page("work.html", title=title, work=work, names=names or {}, **empty))
