"""Figures for a paper: their fonts, letters, titles and widths."""

import itertools
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from figure_checks import layout_faults, visible_texts
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from PIL import Image

from heliosynth._report import fonts
from heliosynth._report.pages.report import png_size
from heliosynth._report.style import Margins, new_figure
from heliosynth.output import FigureSettings, finish_figure, save_figure


def grid(rows=2, columns=3, margins=None):
    """Panels with shared axes, titles over the columns, and a wide legend beside them."""
    figure, panels = new_figure(
        rows, columns, height_in=5, margins=margins, sharex=True, sharey=True
    )
    for axes in panels.flat:
        for number in range(5):
            axes.plot([1990, 2020], [number, 2 * number], label=f"A generator's name, no. {number}")
    for number, axes in enumerate(panels[0]):
        axes.set_title(f"Column {number}")
    for axes in panels[-1]:
        axes.set_xlabel("Year")
    for axes in panels[:, 0]:
        axes.set_ylabel("Irradiation (kWh/m²)")
    figure.legend(handles=axes.lines, loc="lower center" if margins else "outside right center")
    return figure


def heat_map():
    figure, (axes, other) = new_figure(1, 2, height_in=3, margins=Margins(left=2.0))
    figure.colorbar(
        axes.imshow(np.eye(4), aspect="auto"),
        ax=axes,
        label="The share of the days in a class, on a scale whose name is long",
    )
    axes.set_yticks(range(4), ["Sand Point (typical year, partly modelled)", "b", "c", "d"])
    other.plot([0, 1], label="A label that is far too long for the panel of a single column")
    other.legend()
    other.set_title("A title that is too long for a panel in a journal's single column of text")
    return figure


def named_rows():
    figure, panels = new_figure(2, 4, height_in=6, sharey=True)
    for axes in panels.flat:
        axes.plot(range(18), range(18), "o")
        axes.set_xlabel("Longest dull spell (%)")
    panels[0, 0].set_yticks(range(18), [f"Markov ({n} equal classes)" for n in range(18)])
    return figure


def titles(figure):
    return [axes.get_title("left") for axes in figure.axes]


def test_panels_get_letters_row_by_row():
    lettered = titles(finish_figure(grid()).figure)
    assert lettered == ["(a) Column 0", "(b) Column 1", "(c) Column 2", "(d)", "(e)", "(f)"]
    assert titles(finish_figure(grid(), FigureSettings(panel_letters=False)).figure)[2:4] == [
        "Column 2",
        "",
    ]


def test_a_single_panel_and_a_colour_bar_get_no_letter():
    figure, axes = new_figure()
    figure.colorbar(axes.imshow(np.eye(2)), ax=axes)
    assert titles(finish_figure(figure).figure) == ["", ""]


def test_titles_that_are_not_drawn_go_to_the_caption():
    figure, caption_end, _ = finish_figure(grid(), FigureSettings(titles=False), "Graz")
    assert caption_end == "Graz. (a) Column 0; (b) Column 1; (c) Column 2."
    drawn = " ".join(text.get_text() for text in visible_texts(figure))
    assert "(f)" in drawn
    assert not re.search("Graz|Column", drawn)


@pytest.mark.parametrize("width_mm", [80, 180])
@pytest.mark.parametrize(
    "draw", [grid, lambda: grid(margins=Margins(bottom=1.5)), heat_map, named_rows]
)
def test_text_stays_legible_and_inside_at_a_journals_widths(draw, width_mm):
    name = "A station with a very long name (typical year, partly modelled; from satellite data)"
    figure = finish_figure(draw(), FigureSettings(width_mm=width_mm), name).figure
    assert figure.get_figwidth() == pytest.approx(width_mm / 25.4)
    assert layout_faults(figure) == []


def test_the_check_of_the_layout_notices_a_figure_that_was_only_narrowed():
    figure = finish_figure(grid(margins=Margins(bottom=1.5)), title="Graz").figure
    figure.set_figwidth(50 / 25.4)
    assert {fault.split(":")[0] for fault in layout_faults(figure)} >= {"clipped", "overlap"}


def test_a_figure_without_data_can_be_narrowed_too():
    figure, (left, _) = new_figure(1, 2)
    figure.legend(handles=[])
    left.legend(handles=[], loc="upper left", bbox_to_anchor=(-0.5, 1))
    assert layout_faults(finish_figure(figure, FigureSettings(width_mm=88)).figure) == []


def test_moved_panels_keep_their_order_scales_and_column_titles():
    figure = finish_figure(grid(2, 2), FigureSettings(width_mm=88)).figure
    assert all(a.bbox.y0 > b.bbox.y1 for a, b in itertools.pairwise(figure.axes))
    assert titles(figure) == ["(a) Column 0", "(b) Column 1", "(c) Column 0", "(d) Column 1"]
    assert {axes.get_ylabel() for axes in figure.axes} == {"Irradiation (kWh/m²)"}
    assert all(axes.get_yticklabels() for axes in figure.axes)


def test_the_settings_give_the_font_its_size_and_the_resolution(tmp_path):
    settings = FigureSettings(width_mm=127, font="stixgeneral", font_size_pt=10, dpi=200)
    figure = finish_figure(grid(2, 2), settings).figure
    assert {text.get_fontname() for text in visible_texts(figure)} == {"STIXGeneral"}
    assert figure.axes[-1].xaxis.label.get_fontsize() == pytest.approx(10)
    save_figure(figure, tmp_path / "figure.png", settings)
    with Image.open(tmp_path / "figure.png") as picture:
        assert picture.width == 5 * 200
    assert png_size(tmp_path / "figure.png")[0] == 5 * 120


def test_vector_files_hold_real_text_and_are_the_same_in_every_process(tmp_path):
    program = """
import sys
from heliosynth._report.style import new_figure
from heliosynth.output import finish_figure, save_figure
figure, (left, right) = new_figure(1, 2)
left.plot([1, 2, 3], ".", rasterized=True)
right.plot([1, 2], "o-")
finish_figure(figure, title="São <b> & $5$ χ")
for ending in ("pdf", "svg"):
    save_figure(figure, f"{sys.argv[1]}.{ending}")"""
    for seed in "12":
        command = [sys.executable, "-c", program, tmp_path / seed]
        subprocess.run(command, check=True, env=os.environ | {"PYTHONHASHSEED": seed})
    pdf, svg = ((tmp_path / f"1.{ending}").read_bytes() for ending in ("pdf", "svg"))
    assert (pdf, svg) == tuple((tmp_path / f"2.{ending}").read_bytes() for ending in ("pdf", "svg"))
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    texts = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    assert "São <b> & $5$ χ" in [text.text for text in texts]


@pytest.fixture
def installed(monkeypatch):
    """The system's font files, as a list that starts empty. Matplotlib's own fonts remain."""
    files, manager = [], font_manager.fontManager
    own = [font for font in manager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(manager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    fonts._add_new_fonts.cache_clear()
    yield files
    fonts._add_new_fonts.cache_clear()


def write_font(path, family, signs):
    pen = TTGlyphPen(None)
    pen.moveTo((100, 0))
    pen.lineTo((500, 700))
    pen.lineTo((900, 0))
    pen.closePath()
    names, font = [".notdef", "triangle"], FontBuilder(1000)
    font.setupGlyphOrder(names)
    font.setupCharacterMap(dict.fromkeys(map(ord, signs), "triangle"))
    font.setupGlyf(dict.fromkeys(names, pen.glyph()))
    font.setupHorizontalMetrics(dict.fromkeys(names, (1000, 100)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
    font.setupOS2(usWeightClass=400)
    font.setupPost()
    font.save(path)
    return str(path)


def test_a_chinese_name_is_drawn_in_a_font_that_was_installed_later(installed, tmp_path):
    installed.append(write_font(tmp_path / "hanzi.ttf", "TestHanzi", "北京"))
    figure, axes = new_figure()
    axes.barh(["北"], [1])
    finished = finish_figure(figure, title="京")
    assert finished.warnings == []
    save_figure(figure, tmp_path / "figure.pdf")
    assert b"TestHanzi" in (tmp_path / "figure.pdf").read_bytes()
    assert b"LastResort" not in (tmp_path / "figure.pdf").read_bytes()


def test_missing_characters_and_fonts_are_named_with_the_cure(installed):
    settings = FigureSettings(font="DejaVu Seriff")
    font, signs = finish_figure(new_figure()[0], settings, "São 北京").warnings
    assert re.search("'DejaVu Seriff' is not installed.*Did you mean 'DejaVu Serif'", font)
    assert re.search("characters 北京,.*figures.fallback_fonts.*fonts-wqy-microhei", signs)
