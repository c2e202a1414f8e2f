"""Find the workflow, example configs and resources, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "_bundled" if (_PACKAGE / "_bundled").is_dir() else _PACKAGE.parents[1]


def bundled(relative_path: str) -> Path:
    """Return the place of a shipped file, given as it is named from the repository's root."""
    return _ROOT / relative_path


def snakefile() -> str:
    """Return the path of the shipped Snakefile, for the ``module`` statement of a study's own."""
    return str(bundled("Snakefile"))
