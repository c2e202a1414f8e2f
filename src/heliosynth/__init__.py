"""Solar-resource records, synthetic irradiation and off-grid PV sizes.

Each package lists its public names in its ``__init__.pyi`` and imports them on first use, so that a
command pays only for the libraries it needs.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
