"""Find a stage's module in ``stages``, and its captions and figures in that module."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from fnmatch import fnmatchcase
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from heliosynth import InputError
from heliosynth.output import StageTables

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PACKAGE = "heliosynth._report.stages"


@dataclass(frozen=True)
class StageFigure:
    """A function that draws a figure from a stage's tables. ``draws`` makes it."""

    name_pattern: str
    caption: str | Callable[..., str]
    needs: str | None
    draw: Callable[..., "Figure"]

    def __call__(self, *arguments: Any) -> "Figure":
        return self.draw(*arguments)

    def caption_for(self, tables: StageTables, *groups: str) -> str:
        """Return the caption, or raise ``NotEnoughData`` if the tables do not allow the figure."""
        if self.needs:
            tables.require(self.needs)
        return self.caption if isinstance(self.caption, str) else self.caption(tables, *groups)


def draws(
    name: str, caption: str | Callable[..., str], *, needs: str | None = None
) -> Callable[[Callable[..., "Figure"]], StageFigure]:
    """Mark a function as the one that draws a figure of the stage.

    Args:
        name: The figure's file name without the ending. It may be a regular expression, whose
            groups are passed to the function and to ``caption`` after the tables.
        caption: Text, or a function of the stage's tables. The function raises ``NotEnoughData``
            if they do not allow the figure.
        needs: A table that the figure cannot do without, and that the stage may leave out.
    """
    return lambda draw: StageFigure(name, caption, needs, draw)


def stage_module(stage: str) -> ModuleType:
    if not _has_module(stage):
        raise InputError(
            f"The report knows no stage '{stage}'. A shipped stage needs the module "
            f"heliosynth/_report/stages/{stage}.py."
        )
    return import_module(f"{_PACKAGE}.{stage}")


def stage_title(stage: str) -> str:
    """Return a stage's heading in the report.

    Args:
        stage: The stage's name, which is also the heading of a stage that is not shipped.
    """
    return stage_module(stage).TITLE if _has_module(stage) else stage


def figures_of(stage: str) -> list[StageFigure]:
    return [one for one in vars(stage_module(stage)).values() if isinstance(one, StageFigure)]


def find_figure(stage: str, name: str) -> tuple[StageFigure, tuple[str, ...]]:
    """Return the function that draws a figure, and the groups that its name gives that function."""
    for one in figures_of(stage):
        if match := re.fullmatch(one.name_pattern, name):
            return one, match.groups()
    known = ", ".join(one.name_pattern for one in figures_of(stage)) or "none"
    raise InputError(f"The {stage} stage has no figure '{name}'. Its figures are: {known}.")


def caption_of(stage: str, file_name: str, tables: StageTables) -> str:
    """Return the caption of a stage's table or other file."""
    name = file_name.removesuffix(".parquet")
    for pattern, caption in stage_module(stage).CAPTIONS.items():
        if fnmatchcase(name, pattern):
            return caption if isinstance(caption, str) else caption(tables, name)
    raise InputError(
        f"The {stage} stage has no caption for '{name}'. Add one to CAPTIONS in "
        f"heliosynth/_report/stages/{stage}.py."
    )


def _has_module(stage: str) -> bool:
    return stage.isidentifier() and find_spec(f"{_PACKAGE}.{stage}") is not None
