"""Checking and citing, as on the command line."""

from dataclasses import dataclass, field
from typing import NamedTuple

from . import _core
from .loading import Experiment, OnePlugin, Overrides, Plugins, loaded, registry_of
from .paths import PathLike, expanded
from .running import threads


@dataclass(frozen=True)
class Verification:
    """It is true if the folder passes.

    - `verdict`: the result in words.
    - `differences`: each run, field or file that differs.
    - `corrections`: statistics and labels that an earlier release drew wrongly.
    - `rounded`: the cells that an earlier release rounded differently.
    - `unconfirmed`: whatever else is in the folder, and could not be confirmed.
    - `absent`: what the experiment gives, but was not there to check.
    - `strict`: whether it passes only if everything was confirmed.
    """

    verdict: str
    differences: list[str]
    corrections: list[str]
    rounded: list[str] = field(default_factory=list)
    unconfirmed: list[str] = field(default_factory=list)
    absent: list[str] = field(default_factory=list)
    strict: bool = False

    def __bool__(self) -> bool:
        has_doubts = bool(self.corrections or self.rounded or self.unconfirmed)
        return not self.differences and not (self.strict and has_doubts)

    def __repr__(self) -> str:
        return self.verdict


def verify(
    folder: PathLike,
    *,
    plugins: Plugins = (),
    jobs: int | None = None,
    strict: bool = False,
    figures: PathLike | None = None,
) -> Verification:
    """Recomputes saved results from their folder.

    With `strict`, they pass only if everything was recomputed and matched. `figures` is
    a folder with the study's figures, if those are not in `folder`.

    It never loads a plug-in by itself, but names those that it needs.
    """
    others = None if figures is None else expanded(figures)
    with registry_of(plugins, in_workers=threads(jobs) > 1) as registry:
        verdict, findings = _core.verify(
            expanded(folder), registry, threads(jobs), strict, others
        )
    return Verification(verdict, strict=strict, **findings)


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
