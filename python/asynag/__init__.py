"""Seeded experiments on distributed Nash-equilibrium seeking. docs/python.md is the
manual.
"""

from . import _core
from ._core import (
    Mail,
    Message,
    Player,
    PublicCopies,
    PublicCopyOptions,
    PushSum,
    PushSumOptions,
    Step,
)
from .checks import (
    Finding,
    Verification,
    audit,
    cite,
    conformance,
    replay,
    trace,
    verify,
)
from .classes import Game, Variant
from .errors import Error, InputError, PluginError, ResultWarning
from .moves import Move
from .results import Results
from .results import open as open
from .running import History, Solution, Update, history, run, solve, steps
from .settings import parameter, public_copy_options, push_sum_options, setting, step

__version__ = _core.VERSION
__all__ = [
    "Error",
    "Finding",
    "Game",
    "History",
    "InputError",
    "Mail",
    "Message",
    "Move",
    "Player",
    "PluginError",
    "PublicCopies",
    "PublicCopyOptions",
    "PushSum",
    "PushSumOptions",
    "ResultWarning",
    "Results",
    "Solution",
    "Step",
    "Update",
    "Variant",
    "Verification",
    "audit",
    "cite",
    "conformance",
    "history",
    "parameter",
    "public_copy_options",
    "push_sum_options",
    "replay",
    "run",
    "setting",
    "solve",
    "step",
    "steps",
    "trace",
    "verify",
]

_core.set_library(_core.__file__)
