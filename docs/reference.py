"""Write the schemas and the reference parts of the manual: python docs/reference.py"""

import dataclasses
import importlib
import inspect
import json
import re
import subprocess
import sys
import tempfile
import textwrap
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from types import FunctionType
from typing import Any

from pydantic import BaseModel

from heliosynth._workflow.code_versions import SCIENCE_PACKAGES
from heliosynth._workflow.config import StudyConfig
from heliosynth._workflow.sheet import StationRow
from heliosynth.generators import METHODS
from heliosynth.output import write_text
from heliosynth.readers import ReadOptions

ROOT = Path(__file__).parents[1]
PACKAGES = ["heliosynth", *(f"heliosynth.{name}" for name in (*SCIENCE_PACKAGES, "output"))]
_MARK = "<!-- docs/reference.py writes the rest of this page from the code. -->\n"
_LISTING = """
import dataclasses, json
include: {!r}
declared = dict(zip(STAGES.declared, map(dataclasses.asdict, STAGES.declared.values())))
Path("stages.json").write_text(json.dumps(declared), "utf-8")
"""
_TABLES_HEADER = """\
# The columns of every table of a study. docs/reference.py writes this file from the rules.
# A table that the data do not allow is written with these columns and no rows, so that it can still
# be read together with other stations'. A column is NAME or NAME:TYPE; the default type is float64.
# Columns that only some stations have, such as weather, are not listed."""


def generated_files() -> dict[str, str]:
    """Return what each generated file should hold, by its path from the repository's root."""
    files = {
        "workflow/schemas/config.schema.json": _schema_text(StudyConfig),
        "workflow/schemas/stations.schema.json": _schema_text(StationRow),
        **_stage_files(_declared_stages()),
    }
    for path, lines in {"docs/config.md": _config(), "docs/python-api.md": _api()}.items():
        written = (ROOT / path).read_text(encoding="utf-8").partition(_MARK)[0]
        files[path] = f"{written}{_MARK}\n" + "\n".join(lines).strip() + "\n"
    return files


def _declared_stages() -> dict[str, dict[str, Any]]:
    """Let Snakemake read the rules, and return what they declare of each stage."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "Snakefile").write_text(_LISTING.format(str(ROOT / "Snakefile")), "utf-8")
        Path(folder, "sheet.csv").write_text(f"station,latitude,monthly_kt\na,0,{'0.5 ' * 12}\n")
        command = ["snakemake", "--list-rules", "--quiet", "all", "--config", "stations=sheet.csv"]
        subprocess.run(
            [sys.executable, "-m", *command], cwd=folder, check=True, stdout=subprocess.DEVNULL
        )
        stages = json.loads(Path(folder, "stages.json").read_text("utf-8"))
    return {name: stage for name, stage in stages.items() if not stage["on_request"]}


def _stage_files(stages: dict[str, dict[str, Any]]) -> dict[str, str]:
    fields = ("scope", "essential", "gathered", "needed_by")
    listed = (
        f' "{name}": {json.dumps({key: one[key] for key in fields})}'
        for name, one in stages.items()
    )
    lines = [_TABLES_HEADER]
    for name, stage in stages.items():
        # The overview joins tables of the stations, and generate has a series for each method.
        columns = {
            "*" if table in METHODS else table: words
            for table, words in stage["columns"].items()
            if name != "overview" or "_" not in table
        }
        lines += [f"\n[{name}]"] if columns else []
        for table, words in columns.items():
            key = f'"{table}"' if table == "*" else table
            wrapped = textwrap.fill(words, 97, initial_indent=" " * 4, subsequent_indent=" " * 4)
            short = len(f'{key} = "{words}"') <= 100
            lines.append(f'{key} = "{words}"' if short else f'{key} = """\n{wrapped}"""')
    return {
        "workflow/schemas/stages.json": "{\n" + ",\n".join(listed) + "\n}\n",
        "workflow/schemas/tables.toml": "\n".join(lines) + "\n",
    }


def _config() -> Iterator[str]:
    # The sheet's own columns come before the reading options that it inherits.
    columns = sorted(_keys(StationRow), key=lambda key: key[0] in ReadOptions.model_fields)
    yield "## Columns of the station sheet\n\n| Column | Meaning |\n|---|---|"
    yield from (f"| `{key}` | {meaning} |" for key, _, meaning in columns)
    yield "\n## Keys of the config\n"
    yield from _settings_table(StudyConfig)


def _settings_table(model: type[BaseModel]) -> Iterator[str]:
    yield "| Key | Default | Meaning |\n|---|---|---|"
    yield from (f"| `{key}` | {default} | {meaning} |" for key, default, meaning in _keys(model))


def _api() -> Iterator[str]:
    sections = {field.annotation: name for name, field in StudyConfig.model_fields.items()}
    seen: dict[Any, str] = {}
    for package in map(importlib.import_module, PACKAGES):
        yield f"\n## {package.__name__}\n"
        things = {name: getattr(package, name) for name in package.__all__}
        if constants := [f"`{name}`" for name, thing in things.items() if not callable(thing)]:
            yield f"Constants: {', '.join(constants)}."
        for name in sorted((name for name in things if callable(things[name])), key=str.lower):
            thing = things[name]
            if thing in seen:
                yield f"\n**`{name}`** is that of `{seen[thing]}`."
            elif thing in sections:
                yield f"\n**`{name}`** is `{sections[thing]}` in the [config](config.md)."
            else:
                yield from _entry(name, thing)
            seen.setdefault(thing, package.__name__)


def _entry(name: str, thing: Any) -> Iterator[str]:
    """Yield a name with its summary, and a class's fields and methods."""
    is_class = inspect.isclass(thing)
    plain = is_class and (dataclasses.is_dataclass(thing) or "__init__" not in vars(thing))
    yield f"\n**`{name}{'' if plain else _signature(thing)}`** {_summary(thing)}"
    if not is_class:
        return
    if issubclass(thing, BaseModel) and all(f.description for f in thing.model_fields.values()):
        yield ""
        yield from _settings_table(thing)
    elif fields := _fields(thing):
        yield f"Fields: {', '.join(f'`{field}`' for field in fields)}."
    for member, value in public_members(thing):
        is_property = not callable(value)
        yield f"\n`{name}.{member}{'' if is_property else _signature(value)}` {_summary(value)}"


def public_members(kind: type) -> Iterator[tuple[str, Any]]:
    """Yield the methods and properties that a class itself defines."""
    for name, member in list(vars(kind).items()):
        value = getattr(kind, name, None)
        is_code = isinstance(member, FunctionType | classmethod | property | cached_property)
        if is_code and not name.startswith(("_", "model_")):
            yield name, value


def _signature(function: Any) -> str:
    signature = inspect.signature(function)
    bare = [
        parameter.replace(annotation=parameter.empty)
        for parameter in signature.parameters.values()
        if parameter.name != "self"
    ]
    text = str(signature.replace(parameters=bare, return_annotation=signature.empty))
    text = re.sub(r"<function (\w+) at \w+>", r"\1", text)
    return re.sub(r"(?<=Settings)\([^()]*\)", "(...)", text)


def _summary(thing: Any) -> str:
    """Return a docstring's first paragraph."""
    return " ".join((inspect.getdoc(thing) or "").split("\n\n")[0].replace("``", "`").split())


def _fields(kind: type) -> list[str]:
    """Return the names in a class's section of attributes."""
    section = re.search(r"^Attributes:\n((?: {4}.*\n?)+)", inspect.getdoc(kind) or "", re.M)
    labels = re.findall(r"^ {4}(\w[\w, ]*):", section[1] if section else "", re.M)
    return re.findall(r"\w+", " ".join(labels))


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
        write_text(ROOT / path, text)
