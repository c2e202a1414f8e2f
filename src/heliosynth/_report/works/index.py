"""The one table that lists every table and figure of the five works."""

import json
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from heliosynth._report.summaries import describe_stage
from heliosynth.output import Provenance, read_metadata, write_summary, write_table

_COLUMNS = ("work", "item", "title", "basis", "path", "other_paths", "rests_on", "page")


def write_works_index(path: str | Path, item_folders: Sequence[str | Path]) -> None:
    """Write the index of the works' items, and the ``stage.json`` that counts them.

    Args:
        path: The table, ``study/works/index.parquet`` in the results folder.
        item_folders: The folder of each work beside it, which ``write_work_items`` has filled.
    """
    path = Path(path)
    works = [json.loads(Path(one, "items.json").read_text("utf-8")) for one in item_folders]
    rows = [_row(work, item) for work in works for item in work["items"]]
    origin = read_metadata(path.with_name("stations.parquet"))
    columns = {name: [row[name] for row in rows] for name in _COLUMNS}
    write_table(columns, path, Provenance(origin["seed"], origin["inputs"]))

    summary = describe_stage(path.parent)
    warnings = list(dict.fromkeys(line for work in works for line in work["warnings"]))
    caption = "Every table and figure of the five works, with what it rests on and its file."
    summary = replace(
        summary,
        facts=summary.facts | {"names": {work["key"]: work["name"] for work in works}},
        findings=[_count(work) for work in works],
        notes=summary.notes + warnings,
        warnings=summary.warnings + warnings,
        tables={path.name: caption} | summary.tables,
    )
    write_summary(summary, path.with_name("stage.json"))


def _row(work: dict[str, Any], item: dict[str, Any]) -> dict[str, str]:
    names = dict.fromkeys(name for part in item["parts"] for name in part["files"].values())
    paths = [f"study/works/{work['key']}/{name}" for name in names]
    sentences = dict.fromkeys(part["rests_on"] for part in item["parts"])
    return {
        "work": work["name"],
        "item": item["label"],
        "title": item["title"],
        "basis": item["basis"],
        "path": paths[0] if paths else "",
        "other_paths": " ".join(paths[1:]),
        "rests_on": " ".join(sentences) or item["reason"],
        "page": f"report/works/{work['key']}.html#{item['anchor']}",
    }


def _count(work: dict[str, Any]) -> str:
    built = sum(bool(item["parts"]) for item in work["items"])
    lacking = sum(bool(item["reason"]) for item in work["items"])
    listed = len(work["items"]) - built - lacking
    sentence = f"{work['name']}: {built} of {built + lacking} tables and figures are built."
    if listed:
        sentence += f" Photographs, sketches and items from the literature, only listed: {listed}."
    return sentence
