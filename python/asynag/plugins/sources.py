"""Finds the files of a plug-in, so that a results folder can hold them.

They are the file that defines it, and each module of the user's own that those files
import. A library is recorded by its version.
"""

import ast
import importlib.machinery
import importlib.metadata
import importlib.util
import linecache
import platform
import sys
import types
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from .files import PREFIX
from .fingerprint import Fingerprint, package_of, version_of


def file_of(module: str) -> Path | None:
    """The source of a module that is loaded, if it has one."""
    path = Path(getattr(sys.modules.get(module), "__file__", None) or "")
    return path if path.is_file() else None


def runs_as_written(module: str) -> bool:
    """False if a loader may have rewritten the module's code, as pytest's does."""
    loader = getattr(sys.modules[module], "__loader__", None)
    return loader is None or type(loader) is importlib.machinery.SourceFileLoader


def path_for_import(module: str, file: Path) -> str:
    """Where a module's copy must lie, so that `import` finds it beside the others."""
    if module == "__main__" or module.startswith(PREFIX):
        return file.name
    folders = module.split(".")
    if file.name != "__init__.py":
        folders.pop()
    return "/".join([*folders, file.name])


def imports_in(source: bytes, package: str | None) -> Iterator[str]:
    """The name of all that some source imports. A name may also be a module's member."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            relative = "." * node.level + (node.module or "")
            with suppress(ImportError):
                module = importlib.util.resolve_name(relative, package)
                yield module
                yield from (f"{module}.{alias.name}" for alias in node.names)


def all_code_in(code: types.CodeType) -> Iterator[types.CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from all_code_in(constant)


def library_version(package: str) -> str:
    with suppress(importlib.metadata.PackageNotFoundError):
        return version_of(package) or importlib.metadata.version(package)
    return "of an unknown version"


class Sources:
    """What a results folder keeps of a plug-in.

    - `files`: the text of each file, by its path for an import.
    - `load`: the one of those to give to `--plugin`. A class from a notebook has none.
    - `packages`: the version of Python, and of each library that the files import.
    - `outdated`: the files that were edited after Python had loaded them.
    """

    def __init__(self, fingerprint: Fingerprint, module: str) -> None:
        """`module` is the one that defines the plug-in, or the file that was given."""
        self.files: dict[str, bytes] = {}
        self.packages = {
            "Python": platform.python_version(),
            "numpy": library_version("numpy"),
        }
        self.outdated: list[str] = []
        self._fingerprint = fingerprint
        self._seen: set[str] = set()

        for used in (module, *sorted(fingerprint.modules)):
            self._add(used)
        file = file_of(module)
        self.load = path_for_import(module, file) if file else None
        if file is None:
            self._add_notebook_cells()

    def _add(self, module: str) -> None:
        """Adds a module, and all that it imports."""
        if module in self._seen or module not in sys.modules:
            return
        self._seen.add(module)
        package = package_of(module)
        if not self._fingerprint.is_own(module):
            if package not in (*sys.stdlib_module_names, "asynag"):
                self.packages[package] = library_version(package)
            return
        # Importing a module runs the `__init__.py` of each package above it.
        self._add(module.rpartition(".")[0])
        file = file_of(module)
        if file is None:
            return
        source = file.read_bytes()
        self.files[path_for_import(module, file)] = source
        # A compiled module has no source to read.
        with suppress(SyntaxError, ValueError):
            if runs_as_written(module):
                self._check_up_to_date(file, source)
            for imported in imports_in(source, sys.modules[module].__package__):
                self._add(imported)

    def _check_up_to_date(self, file: Path, source: bytes) -> None:
        """Python imports a module once, and a long session may have edited it since."""
        in_file = set(all_code_in(compile(source, file, "exec", dont_inherit=True)))
        running = [
            one for one in self._fingerprint.code if one.co_filename == str(file)
        ]
        if not in_file.issuperset(running):
            self.outdated.append(file.name)

    def _add_notebook_cells(self) -> None:
        """Adds each cell that defines some of the code. They are for reading only."""
        names = dict.fromkeys(code.co_filename for code in self._fingerprint.code)
        cells = (linecache.getlines(name) for name in names if not Path(name).is_file())
        for number, lines in enumerate(filter(None, cells), start=1):
            source = "".join(lines).encode()
            self.files[f"notebook-cell-{number}.py"] = source
