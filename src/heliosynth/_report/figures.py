"""Draw a stage's figures from its stored tables, apply the figure settings, and save them."""

import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib as mpl
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.category import StrCategoryFormatter
from matplotlib.figure import Figure
from matplotlib.text import Text

from heliosynth import NotEnoughData
from heliosynth._report.fonts import font_families
from heliosynth._report.long_text import wrap_long_text
from heliosynth._report.panels import label_panels
from heliosynth._report.reflow import fit_to_width
from heliosynth._report.stage_modules import find_figure
from heliosynth._report.style import FONT_SIZE_PT, GREY, WIDTH_IN
from heliosynth.output import FigureSettings, StageTables, atomic_path, read_facts, read_summary

_DEFAULTS = FigureSettings()
_MM_PER_IN = 25.4
_SMALLEST_FONT_PT = 6.0
# A date would make two builds differ. PNG's usual level takes 70 % longer, and saves 3 %.
_OPTIONS: dict[str, dict[str, Any]] = {
    ".png": {"pil_kwargs": {"compress_level": 3}},
    ".svg": {"metadata": {"Date": None}},
    ".pdf": {"metadata": {"CreationDate": None}},
}
# Publishers refuse Matplotlib's Type 3 fonts, and text drawn as outlines cannot be edited.
_REAL_TEXT: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}


class FinishedFigure(NamedTuple):
    """A figure to which the settings have been applied.

    Attributes:
        figure: Ready for ``save_figure``.
        caption_end: The titles that the settings keep off the figure, as text for its caption.
        warnings: Sentences on the fonts that are missing.
    """

    figure: Figure
    caption_end: str
    warnings: list[str]


def draw_figure(folder: str | Path, name: str, settings: FigureSettings = _DEFAULTS) -> Figure:
    """Draw one of a stage's figures from its tables. If they do not allow it, it says why.

    Args:
        folder: The stage's, such as ``results/stations/madrid/size``.
        name: The figure's file name without the ending, such as ``design``.
        settings: Its width, font and titles.

    Returns:
        The figure, ready for ``save_figure``.
    """
    return next(stage_figures(folder, [name], settings)).figure


def stage_figures(
    folder: str | Path, names: Sequence[str], settings: FigureSettings
) -> Iterator[FinishedFigure]:
    """Draw several figures of a stage, whose tables are opened once."""
    has_facts = Path(folder, "facts.json").exists()
    summary = read_facts(folder) if has_facts else read_summary(folder)
    tables, title = StageTables.in_folder(folder), ""
    if summary.station and summary.site:
        title = summary.site["name"]
        if summary.facts.get("satellite") and summary.stage != "adapt":
            adapted = summary.facts["ground_years"]
            title += " (from adapted satellite data)" if adapted else " (from satellite data)"
    for name in names:
        function, groups = find_figure(summary.stage, name)
        try:
            if summary.status != "done":
                raise NotEnoughData(summary.reason)
            if has_facts:
                function.caption_for(tables, *groups)
            elif f"{name}.png" not in summary.figures:  # An earlier release wrote the folder.
                raise NotEnoughData(" ".join(dict.fromkeys(summary.left_out.values())))
        except NotEnoughData as error:
            yield FinishedFigure(_notice(str(error)), "", [])
        else:
            yield finish_figure(function.draw(tables, *groups), settings, title)


def finish_figure(
    figure: Figure, settings: FigureSettings = _DEFAULTS, title: str = ""
) -> FinishedFigure:
    """Give a drawn figure its title, panel letters, fonts and width. Call this once, before saving.

    Args:
        figure: Any of Matplotlib's whose panels stand in a grid. It is changed in place.
        settings: The config's section ``figures``.
        title: Written above the figure, such as the station's name.

    Returns:
        The figure, with what its caption must add and the warnings on fonts.
    """
    # With a canvas of its own, each text is measured once for the layout and the PNG file.
    FigureCanvasAgg(figure)
    panel_titles = label_panels(figure, letters=settings.panel_letters, titles=settings.titles)
    heading = None
    if title and settings.titles:
        heading = figure.suptitle(title, x=0.01, ha="left", size=FONT_SIZE_PT + 1, weight="bold")
    texts = _texts_of(figure)
    families, missing = font_families(
        [settings.font, *settings.fallback_fonts], "".join(text.get_text() for text in texts)
    )
    scale = _font_size_pt(settings) / FONT_SIZE_PT
    width_in = settings.width_mm / _MM_PER_IN if settings.width_mm else figure.get_figwidth()
    # Fixed margins suit only the width, the font and the titles for which they were chosen.
    as_drawn = settings.titles and not settings.width_mm and scale == 1
    as_drawn = as_drawn and families[0] == _DEFAULTS.font
    if families != [_DEFAULTS.font] or scale != 1:
        for text in texts:
            size_pt = max(_SMALLEST_FONT_PT, scale * float(text.get_fontsize()))
            # An SVG viewer that lacks these fonts takes its own sans-serif one.
            text.set(fontfamily=[*families, "sans-serif"], fontsize=size_pt)
    with _without_glyph_warnings():
        if not (as_drawn and _lay_out_as_drawn(figure, heading)):
            fit_to_width(figure, width_in, scale)
    # Left to ``savefig``, the layout costs a second drawing of the figure, in every format.
    figure.set_layout_engine(None)
    removed = [] if settings.titles else filter(None, [title, "; ".join(panel_titles)])
    return FinishedFigure(figure, " ".join(f"{words}." for words in removed), missing)


def save_figure(figure: Figure, path: str | Path, settings: FigureSettings = _DEFAULTS) -> None:
    """Write a figure atomically, and without a date.

    A PDF file embeds its fonts as TrueType, and an SVG file holds its text as text.

    Args:
        figure: Any of Matplotlib's.
        path: Its ending picks the format, such as ``.png``, ``.svg`` or ``.pdf``.
        settings: They give the resolution.
    """
    ending = Path(path).suffix.lower()
    dpi = (settings if ending == ".png" else settings.for_print()).dpi or "figure"
    with atomic_path(Path(path)) as scratch, mpl.rc_context(_REAL_TEXT), _without_glyph_warnings():
        figure.savefig(scratch, dpi=dpi, **_OPTIONS.get(ending, {}))


def _font_size_pt(settings: FigureSettings) -> float:
    if settings.font_size_pt:
        return settings.font_size_pt
    if settings.width_mm is None or settings.width_mm >= 190:
        return FONT_SIZE_PT
    return 8 if settings.width_mm >= 120 else 7


def _lay_out_as_drawn(figure: Figure, heading: Text | None) -> bool:
    """Use the figure's own layout. Return False if its fixed margins are too small for its text."""
    layout = figure.get_layout_engine()
    if layout is None and wrap_long_text(figure):
        return False
    _pin_empty_labels(figure)
    if layout:
        layout.execute(figure)
        if wrap_long_text(figure):
            layout.execute(figure)
    elif heading:
        heading.set_y(1 - 0.06 / figure.get_figheight())
    return True


def _pin_empty_labels(figure: Figure) -> None:
    """Matplotlib measures all tick labels to place an axis's label, even if that has no text."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if not axis.get_label_text():
            axis.set_label_coords(0.5, 0.5)


def _texts_of(figure: Figure) -> list[Text]:
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), StrCategoryFormatter):
            axis.get_ticklabels()  # This writes the categories' names into the labels.
    return list(dict.fromkeys(figure.findobj(Text)))


@contextmanager
def _without_glyph_warnings() -> Iterator[None]:
    """Matplotlib warns of each missing character. ``finish_figure`` names them, and the cure."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def _notice(reason: str) -> Figure:
    lines = textwrap.wrap(f"The data do not allow this figure. {reason}", 110, max_lines=6)
    figure = Figure(figsize=(WIDTH_IN, 0.3 + 0.17 * len(lines)))
    figure.text(0.02, 0.5, "\n".join(lines), va="center", color=GREY)
    return figure
