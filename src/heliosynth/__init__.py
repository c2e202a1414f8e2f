"""Solar-resource records, synthetic irradiation and off-grid PV sizes.

Each package lists its public names in its ``__init__.pyi`` and imports them on first use, so that a
command pays only for the libraries it needs.
"""

import sys

import lazy_loader

# They are not in __all__, because `from heliosynth import *` must not hide Python's `statistics`.
_PACKAGES = (
    *("solar", "readers", "quality", "statistics", "filling"),
    *("generators", "sizing", "evaluation", "output"),
)
_get_name, _, __all__ = lazy_loader.attach_stub(__name__, __file__)
_get_package, _, _ = lazy_loader.attach(__name__, _PACKAGES)


def __getattr__(name: str) -> object:
    return _get_package(name) if name in _PACKAGES else _get_name(name)


def __dir__() -> list[str]:
    return sorted([*__all__, *_PACKAGES])


# A Snakemake script imports this package before its heavy libraries, and lives for seconds.
if hasattr(sys.modules.get("__main__"), "snakemake"):
    from heliosynth._process import relax_garbage_collector

    relax_garbage_collector()
