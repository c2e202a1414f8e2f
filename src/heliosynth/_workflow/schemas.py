"""JSON schemas of the config and the station sheet, for editors and for the manual.

Run ``python -m heliosynth._workflow.schemas`` in a checkout after changing a setting.
"""

import json
from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from heliosynth._bundle import bundled
from heliosynth._workflow.config import StudyConfig
from heliosynth._workflow.sheet import StationRow
from heliosynth.output import write_text
from heliosynth.readers import ReadOptions

_MARK = "<!-- The tables below are generated from the settings' own descriptions. -->\n"


def generated_files() -> dict[str, str]:
    """Return what each generated file should hold, by its path from the repository's root."""
    written_part = bundled("docs/config.md").read_text(encoding="utf-8").partition(_MARK)[0]
    # The sheet's own columns come before the reading options that it inherits.
    columns = sorted(_keys(StationRow), key=lambda key: key[0] in ReadOptions.model_fields)
    tables = [
        "## Columns of the station sheet\n\n| Column | Meaning |\n|---|---|",
        *(f"| `{key}` | {meaning} |" for key, _, meaning in columns),
        "\n## Keys of the config\n\n| Key | Default | Meaning |\n|---|---|---|",
        *(f"| `{key}` | {default} | {meaning} |" for key, default, meaning in _keys(StudyConfig)),
    ]
    return {
        "workflow/schemas/config.schema.json": _schema_text(StudyConfig),
        "workflow/schemas/stations.schema.json": _schema_text(StationRow),
        "docs/config.md": f"{written_part}{_MARK}\n" + "\n".join(tables) + "\n",
    }


def _schema_text(model: type[BaseModel]) -> str:
    return json.dumps(model.model_json_schema(), indent=1, ensure_ascii=False) + "\n"


def _keys(model: type[BaseModel], prefix: str = "") -> Iterator[tuple[str, str, str]]:
    """Yield each key with its default and its meaning, as cells of a Markdown table."""
    for name, field in model.model_fields.items():
        default: Any = field.get_default(call_default_factory=True)
        if isinstance(default, BaseModel):
            yield from _keys(type(default), f"{prefix}{name}.")
            continue
        shown = "" if default is None else f"`{json.dumps(default, default=str)}`"
        meaning = " ".join((field.description or "").split())
        yield prefix + name, shown, meaning.replace("|", r"\|")


if __name__ == "__main__":
    for path, text in generated_files().items():
        write_text(bundled(path), text)
