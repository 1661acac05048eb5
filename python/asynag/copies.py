"""Results as plain data, which is the form in which they are pickled."""

import os
import shutil
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _core
from .errors import Error, InputError

TABLES = "summary runs curves gaps claims tuning asynchrony players".split()


def files_of(results: _core.Results) -> dict[str, bytes]:
    """What `save` writes, by each file's path within the folder."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "results")
        results.save(folder)
        files = (path for path in folder.rglob("*") if path.is_file())
        return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def value_or_error(get: Any, argument: Any) -> Any:
    """An error is kept, to be raised only if the copy is asked for that value."""
    try:
        return get(argument)
    except Error as error:
        return error


def unless_error(kept: Any) -> Any:
    if isinstance(kept, Error):
        raise kept
    return kept


@dataclass(frozen=True)
class Copy:
    """It answers as the compiled part's results do."""

    _tables: dict[str, Any]
    _files: dict[str, bytes] | Error
    _numeric_axes: dict[str, dict[str, float]]
    _figures: list[str]
    _counts: tuple[int, int]
    _text: str

    @classmethod
    def of(cls, results: _core.Results) -> "Copy":
        return cls(
            {name: value_or_error(results.table, name) for name in TABLES},
            value_or_error(files_of, results),
            results.numeric_axes(),
            results.figures(),
            results.counts(),
            results.text(),
        )

    def table(self, name: str) -> Any:
        return unless_error(self._tables[name])

    def numeric_axes(self) -> dict[str, dict[str, float]]:
        return self._numeric_axes

    def figures(self) -> list[str]:
        return self._figures

    def counts(self) -> tuple[int, int]:
        return self._counts

    def text(self) -> str:
        return self._text

    def save(self, folder: str) -> None:
        """Writes the files aside, and moves them to `folder` once all are whole."""
        files: dict[str, bytes] = unless_error(self._files)
        target = Path(folder).resolve()
        if target.exists() and (target.is_file() or any(target.iterdir())):
            raise InputError(
                f"{folder} is not empty; results that were pickled need a new folder"
            )
        staging = target.with_name(f".{target.name}.{os.getpid()}")
        try:
            for name, contents in files.items():
                (staging / name).parent.mkdir(parents=True, exist_ok=True)
                (staging / name).write_bytes(contents)
            staging.replace(target)
        except OSError as error:
            shutil.rmtree(staging, ignore_errors=True)
            raise Error(
                f"cannot write {folder}: {error.strerror}. "
                "Free some space or fix the permissions"
            ) from error
