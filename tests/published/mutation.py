"""Import the library anew with one edit to its source, as if a developer had made that edit.

Patching an attribute would miss a constant inside a formula, a name that another module has bound,
a default argument, a cache and a compiled kernel. A new import misses none, and changes no file.
"""

import importlib
import sys
from contextlib import contextmanager
from importlib.machinery import PathFinder, SourceFileLoader
from pathlib import Path
from unittest.mock import patch

import numba

import heliosynth
from heliosynth import _caches
from heliosynth._workflow.code_versions import SCIENCE_PACKAGES

SOURCE = Path(heliosynth.__file__).parent


def module_name(path):
    return ".".join(["heliosynth", *path.relative_to(SOURCE).with_suffix("").parts])


KERNEL_MODULES = {
    module_name(path): path for path in SOURCE.rglob("*.py") if b"@kernel(" in path.read_bytes()
}


class _EditedModule(SourceFileLoader):
    """Finds and loads one module from other text than its file's, and caches no bytecode."""

    def __init__(self, path, text):
        super().__init__(module_name(path), str(path))
        self.text = text

    def find_spec(self, name, path, target=None):
        if name != self.name:
            return None
        spec = PathFinder.find_spec(name, path)
        spec.loader = self
        return spec

    def get_code(self, name):
        return compile(self.text, self.path, "exec")

    def exec_module(self, module):
        with patch.object(numba.config, "DISABLE_JIT", True):
            super().exec_module(module)


@contextmanager
def edited(file, old="", new=""):
    """Within this, imports give a library with ``new`` for ``old`` in a file, and a guard on it.

    numba's cache would not see the edit, so that file's kernels run as plain Python. All other
    kernels are the ones that are compiled already.
    """
    path = SOURCE / file
    text = path.read_text(encoding="utf-8")
    if old and text.count(old) != 1:
        raise LookupError(f"{file} has '{old}' {text.count(old)} times. Update the break.")
    loader = _EditedModule(path, text.replace(old, new))
    compiled = {name: importlib.import_module(name) for name in KERNEL_MODULES}

    def kernel(**options):
        return lambda function: (
            function
            if function.__module__ == loader.name
            else getattr(compiled[function.__module__], function.__name__)
        )

    # Imports go one way, so the packages before the edited one can stay.
    packages = list(SCIENCE_PACKAGES)
    stale = packages[packages.index(Path(file).parts[0]) :]
    with (
        _forgotten(["published", *(f"heliosynth.{package}" for package in stale)]),
        patch.object(sys, "meta_path", [loader, *sys.meta_path]),
        patch.object(_caches, "kernel", kernel),
    ):
        yield


@contextmanager
def _forgotten(packages):
    """Take these packages out of ``sys.modules`` for a while. Other libraries load only once."""
    prefixes = tuple(f"{package}." for package in packages)

    def take():
        names = [name for name in sys.modules if f"{name}.".startswith(prefixes)]
        for parent, _, child in (package.rpartition(".") for package in packages):
            if parent:
                vars(sys.modules[parent]).pop(child, None)
        return {name: sys.modules.pop(name) for name in names}

    kept = take()
    try:
        yield
    finally:
        take()
        sys.modules.update(kept)
        for package in kept.keys() & set(packages):
            parent, _, child = package.rpartition(".")
            if parent:
                setattr(sys.modules[parent], child, kept[package])
