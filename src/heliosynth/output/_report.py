"""The report's pages: static HTML that works offline, with its figures and CSV files beside it."""

import math
import os
import shutil
import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pyarrow as pa
import pyarrow.parquet as pq
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from heliosynth._bundle import bundled
from heliosynth._version import __version__
from heliosynth.output._tables import read_metadata, write_table

_SHOWN_ROWS = 60
# Hourly records and synthetic series as CSV would make the report fifty times larger.
_MOST_CSV_ROWS = 25_000
_VECTOR_ENDINGS = (".svg", ".pdf")


@dataclass(frozen=True)
class Section:
    """A stage's folder as the report shows it. The mappings give captions by file name."""

    name: str
    title: str
    folder: Path
    findings: Sequence[str] = ()
    notes: Sequence[str] = ()
    figures: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, str] = field(default_factory=dict)
    files: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Assets:
    """Where a page's copies go: now, once the job is done, and where the page itself will be."""

    scratch: Path
    final: Path
    page_folder: Path

    def link(self, path: Path) -> str:
        return quote(Path(os.path.relpath(path, self.page_folder)).as_posix())

    def place(self, section: Section, name: str) -> tuple[Path, str]:
        """Return the path to write a copy to, and the link to it."""
        copy_name = f"{section.name}_{name}"
        return self.scratch / copy_name, self.link(self.final / copy_name)

    def copy(self, section: Section, name: str) -> str:
        target, link = self.place(section, name)
        shutil.copyfile(section.folder / name, target)
        return link


def render_page(template: str, sections: Sequence[Section], assets: Assets, **context: Any) -> str:
    """Copy what the sections need to the assets' folder, and return the page's HTML."""
    environment = Environment(
        loader=FileSystemLoader(bundled("workflow/report/pages")),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    shown = [_section_view(section, assets) for section in sections]
    return environment.get_template(template).render(sections=shown, version=__version__, **context)


def table_view(path: Path, most_rows: int = _SHOWN_ROWS) -> dict[str, Any]:
    """Return a table's first rows as text, with its columns' names and units."""
    units = read_metadata(path)["units"]
    parquet = pq.ParquetFile(path)
    batch = next(parquet.iter_batches(batch_size=most_rows), None)
    columns = [_column_text(column) for column in batch.columns] if batch else []
    return {
        "columns": [
            {"name": name, "numeric": name in units, "unit": units.get(name, "1")}
            for name in parquet.schema_arrow.names
        ],
        "rows": list(zip(*columns, strict=True)),
        "row_count": parquet.metadata.num_rows,
    }


def _section_view(section: Section, assets: Assets) -> dict[str, Any]:
    return {
        "name": section.name,
        "title": section.title,
        "findings": section.findings,
        "notes": section.notes,
        "figures": [
            _figure_entry(section, name, assets) | {"caption": caption}
            for name, caption in section.figures.items()
        ],
        "tables": [
            _table_entry(section, name, assets) | {"caption": caption}
            for name, caption in section.tables.items()
        ],
        "files": [
            {"name": name, "caption": caption, "link": assets.link(section.folder / name)}
            for name, caption in section.files.items()
        ],
    }


def _figure_entry(section: Section, name: str, assets: Assets) -> dict[str, Any]:
    picture = section.folder / name
    with picture.open("rb") as png:
        # With its size known, a picture that loads late does not move the page.
        width, height = struct.unpack(">16xII", png.read(24))
    vectors = [path for ending in _VECTOR_ENDINGS if (path := picture.with_suffix(ending)).exists()]
    return {
        "link": assets.copy(section, name),
        "width": width,
        "height": height,
        "formats": {path.suffix[1:].upper(): assets.copy(section, path.name) for path in vectors},
    }


def _table_entry(section: Section, name: str, assets: Assets) -> dict[str, Any]:
    source = section.folder / name
    view = table_view(source)
    view.update(name=source.stem, parquet=assets.link(source), csv=None)
    if view["row_count"] <= _MOST_CSV_ROWS:
        target, view["csv"] = assets.place(section, f"{source.stem}.csv")
        write_table(pq.ParquetFile(source).read(), target)
    return view


def _column_text(column: pa.Array) -> list[str]:
    if pa.types.is_timestamp(column.type):
        # Times with a zone or in nanoseconds would make pyarrow import pandas.
        times = column.cast(pa.timestamp("s"), safe=False).to_pylist()
        with_hours = bool(column.type.tz) or any(
            t and t.time() != datetime.min.time() for t in times
        )
        return [f"{t:%Y-%m-%d %H:%M}"[: 16 if with_hours else 10] if t else "" for t in times]
    return [_cell_text(value) for value in column.to_pylist()]


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float) and math.isfinite(value):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.4g}"
    return str(value)
