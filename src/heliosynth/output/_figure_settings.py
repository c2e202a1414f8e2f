"""The config's section on figures."""

from typing import Self

from pydantic import Field

from heliosynth._settings import Settings

_PRINT_DPI = 300
_PRINT_WIDTH_MM = 180.0


class FigureSettings(Settings):
    """How all figures are drawn. A change reruns only the plotting jobs and the pages."""

    width_mm: float | None = Field(default=None, ge=80, le=400)
    """The width of every figure, such as 88 for a journal's single column. Panels move into fewer
    columns where they would be too narrow. By default 203, and 180 for the target ``paper``."""
    font: str = Field(default="DejaVu Sans", min_length=1)
    """The name of an installed font, such as Arial. Matplotlib ships DejaVu Sans, DejaVu Serif and
    STIXGeneral, which resembles Times."""
    fallback_fonts: list[str] = []
    """Installed fonts for the characters that ``font`` lacks, such as those of a Chinese name. For
    any that are still missing, all installed fonts are searched."""
    font_size_pt: float | None = Field(default=None, ge=6, le=16)
    """The size of the axis labels. By default 9, or 8 in a figure under 190 mm wide and 7 in one
    under 120 mm. No text is smaller than 6."""
    dpi: int | None = Field(default=None, ge=50, le=1200)
    """The resolution of PNG files, and of images inside PDF and SVG files, in dots per inch. By
    default 300, except for the report's PNG files, which have 120."""
    titles: bool = True
    """Draw the station's name and the panels' titles. If false, they go into the caption."""
    panel_letters: bool = True
    """Mark the panels of a figure as (a), (b) and so on."""

    def for_print(self) -> Self:
        """Return the settings with the defaults for a paper in place of those for a screen."""
        chosen = {"width_mm": self.width_mm or _PRINT_WIDTH_MM, "dpi": self.dpi or _PRINT_DPI}
        return self.model_copy(update=chosen)
