"""Work that the forking server does once, and that each job would otherwise repeat.

Nothing here may change a result, load a plug-in or start a thread.
"""

import io
import re
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from heliosynth._plugins import installed_plugins

# Importing these has no effect on a job that does not use them. That is unknown of other packages.
_SAFE_PACKAGES = {
    *("heliosynth", "snakemake", "encodings"),
    *("numpy", "scipy", "pandas", "pyarrow", "statsmodels", "pvlib", "numba"),
    *("matplotlib", "mpl_toolkits", "PIL", "jinja2", "pydantic", "yaml"),
}

# Names of modules, and regular expressions with their flags.
Loaded = tuple[list[str], list[tuple[str | bytes, int]]]


def warm_up() -> None:
    """Load what every station needs on its way to a daily table, its figures and a page."""
    # ruff: noqa: F401
    import pvlib
    import pyarrow.csv
    import pyarrow.parquet
    import snakemake.io
    import snakemake.iocontainers
    import snakemake.logging
    import statsmodels.stats.diagnostic
    import tqdm

    from heliosynth._report.pages.report import templates
    from heliosynth.output import draw_figure, job_log, write_table
    from heliosynth.quality import daily_totals, validate_record
    from heliosynth.readers import read_record
    from heliosynth.statistics import ClearnessTables

    # This only lists them.
    installed_plugins()
    _draw_a_figure()
    for name in ("station.html", "base.html", "parts.html", "style.css"):
        templates().get_template(name)


def _draw_a_figure() -> None:
    """Let Matplotlib find its fonts, and Pillow its encoders."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(2, 2), layout="constrained")
    axes = figure.subplots()
    axes.plot([0, 1], label="line")
    axes.set(title="title", xlabel="label")
    axes.legend()
    figure.savefig(io.BytesIO(), format="png")


def watch_loading() -> Callable[[], Loaded]:
    """Return a function that lists the modules imported, and the patterns compiled, from now on."""
    compiled = getattr(re, "_cache", {})
    module_count, known = len(sys.modules), set(compiled)

    def loaded() -> Loaded:
        # New modules come last. Reading the thousands of older names would copy their memory.
        new = list(islice(reversed(sys.modules), max(len(sys.modules) - module_count, 0)))
        modules = [name for name in reversed(new) if name.partition(".")[0] in _SAFE_PACKAGES]
        return modules, [(key[1], int(key[2])) for key in set(compiled) - known]

    return loaded


def load_too(loaded: Loaded) -> None:
    """Load what a finished job had loaded, so that later jobs find it ready.

    A study thus gets the libraries of its own stages, and pays for no others.
    """
    modules, patterns = loaded
    had_numba = "numba" in sys.modules
    for name in modules:
        if name not in sys.modules:
            # Some modules exist only while their package runs. A job can import what it lacks.
            with suppress(Exception):
                __import__(name)
    with warnings.catch_warnings(action="ignore"):
        for pattern, flags in patterns:
            re.compile(pattern, flags)
    if "numba" in sys.modules and not had_numba:
        with suppress(Exception):
            from numba.core.registry import cpu_target

            # numba does this before it loads its first kernel from the cache.
            cpu_target.target_context.refresh()
