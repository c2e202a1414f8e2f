"""Solar-resource records, synthetic irradiation and off-grid PV sizes.

Each package lists its public names in its ``__init__.pyi`` and imports them on first use, so that a
command pays only for the libraries it needs.
"""

import sys

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

# A Snakemake script imports this package before its heavy libraries, and lives for seconds.
if hasattr(sys.modules.get("__main__"), "snakemake"):
    from heliosynth._process import relax_garbage_collector

    relax_garbage_collector()
