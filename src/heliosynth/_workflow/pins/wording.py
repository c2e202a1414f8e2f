"""The outcome of a comparison, as text for a terminal or a CI log, and as a table."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from heliosynth._workflow.pins.compare import Difference
from heliosynth._workflow.pins.study import Verdict


def verdict_in_words(verdict: Verdict, most_lines: int) -> str:
    """Return the differences, what differs between the builds, and the conclusion."""
    blocks = difference_blocks(verdict.differences, most_lines)
    if verdict.changes:
        blocks.append(_block("Differences between the builds", verdict.changes, most_lines))
    if verdict.faults:
        blocks.append(_block("Not a complete and current build", verdict.faults, most_lines))
    if verdict.differences:
        files = len({one.file for one in verdict.differences})
        count = len(verdict.differences)
        end = f"FAILED: {counted(count, 'difference')} in {counted(files, 'file')}."
    elif verdict.faults:
        end = "FAILED: the build is stale, partial or failed. Call `heliosynth run`."
    else:
        end = f"OK: no difference beyond the tolerances in {counted(verdict.files, 'file')}."
    return "\n\n".join([*blocks, end])


def difference_blocks(differences: Sequence[Difference], most_lines: int) -> list[str]:
    """Return a paragraph for each kind of difference, and one that counts them by stage."""
    blocks = []
    titles = {"moved": "Moved, largest first", "vanished": "Vanished", "appeared": "Appeared"}
    for kind, title in titles.items():
        if lines := [difference_in_words(one) for one in differences if one.kind == kind]:
            blocks.append(_block(title, lines, most_lines))
    if len(differences) > most_lines:
        stages = Counter(map(_stage_of, differences)).most_common()
        blocks.append("Differences by stage: " + ", ".join(f"{x} {n:,}" for x, n in stages) + ".")
    return blocks


def difference_in_words(one: Difference) -> str:
    """Return a difference's place and, if it moved, its two values."""
    place = " ".join(filter(None, [one.file, one.column, f"[{one.row}]" if one.row else ""]))
    if one.kind != "moved":
        return place
    line = f"{place}: {_shown(one.before)} -> {_shown(one.now)}"
    return f"{line} ({100 * one.size:.3g} %)" if one.allowed else line


def difference_table(differences: Sequence[Difference]) -> pa.Table:
    """Return all differences. The two values are text, because they need not be numbers."""
    words = ("kind", "file", "row", "column", "before", "now")
    columns = {
        name: pa.array([_text(getattr(one, name)) for one in differences], pa.string())
        for name in words
    }
    columns["change_pct"] = pa.array([100 * one.size for one in differences], pa.float64())
    columns["allowed"] = pa.array([one.allowed for one in differences], pa.float64())
    return pa.table(columns)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def _block(title: str, lines: Sequence[str], most_lines: int) -> str:
    more = [f"and {len(lines) - most_lines:,} more"] if lines[most_lines:] else []
    return "\n  ".join([f"{title} ({len(lines):,}):", *lines[:most_lines], *more])


def _stage_of(one: Difference) -> str:
    parts = one.file.split("/")
    depth = {"stations": 2, "study": 1}.get(parts[0], 0)
    return parts[min(depth, len(parts) - 1)]


def _shown(value: Any) -> str:
    return "no value" if value is None else repr(value)


def _text(value: Any) -> str | None:
    return None if value is None else str(value)
