"""Checking and citing, as on the command line."""

from dataclasses import dataclass
from typing import NamedTuple

from . import _core
from .loading import Experiment, OnePlugin, Overrides, Plugins, loaded, registry_of
from .paths import PathLike, expanded
from .running import threads


@dataclass(frozen=True)
class Verification:
    """It is true if the folder is what its experiment gives.

    - `verdict`: the result in words.
    - `differences`: each run, field or file that differs.
    - `corrections`: statistics and labels that an earlier release drew wrongly.
    """

    verdict: str
    differences: list[str]
    corrections: list[str]

    def __bool__(self) -> bool:
        return not self.differences

    def __repr__(self) -> str:
        return self.verdict


def verify(
    folder: PathLike, *, plugins: Plugins = (), jobs: int | None = None
) -> Verification:
    """Recomputes saved results from their folder.

    It never loads a plug-in by itself, but names those that it needs.
    """
    with registry_of(plugins, in_workers=threads(jobs) > 1) as registry:
        return Verification(*_core.verify(expanded(folder), registry, threads(jobs)))


def cite(folder: PathLike, *, plugins: Plugins = ()) -> str:
    """A methods paragraph and BibTeX for saved results."""
    with registry_of(plugins) as registry:
        return _core.cite(expanded(folder), registry)


class Finding(NamedTuple):
    """One check of an audit.

    - `name`: what was checked.
    - `status`: "ok", "FAIL", "n/a", or "seen" for a figure that no single run can pass.
    - `detail`: what was found, in words.
    """

    name: str
    status: str
    detail: str


def audit(
    experiment: Experiment,
    *,
    cell: int = 0,
    run: int = 0,
    plugins: Plugins = (),
    overrides: Overrides = None,
) -> list[Finding]:
    """Checks one run against the paper's analysis."""
    with loaded(experiment, plugins, overrides) as ready:
        return list(map(Finding._make, ready.audit(cell, run)))


def trace(
    experiment: Experiment,
    file: PathLike,
    *,
    cell: int = 0,
    run: int = 0,
    plugins: Plugins = (),
    overrides: Overrides = None,
) -> None:
    """Writes every update of one run to a new file, as JSON Lines."""
    with loaded(experiment, plugins, overrides) as ready:
        ready.trace(cell, run, expanded(file))


def replay(file: PathLike, *, plugins: Plugins = ()) -> int:
    """Recomputes a trace, and returns its number of updates.

    The first that differs raises an Error.
    """
    with registry_of(plugins) as registry:
        return _core.replay(expanded(file), registry)


def conformance(*plugins: OnePlugin) -> list[str]:
    """Tests variants and games as the built-in ones are tested, and returns what is
    wrong with them.
    """
    with registry_of(plugins) as registry:
        return _core.faults(registry)
