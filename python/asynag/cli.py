"""The `asynag` command, which here can load `--plugin` files."""

import os
import signal
import sys
import warnings
from itertools import pairwise
from typing import Any

from . import _core
from .errors import Error, InputError, PluginError, ResultWarning
from .loading import registry_of


def plugin_files(arguments: list[str]) -> list[str]:
    """The files that `--plugin` names, each once. Words after `--` are for sbatch."""
    own = arguments[: arguments.index("--")] if "--" in arguments else arguments
    attached = [
        word.removeprefix("--plugin=") for word in own if word.startswith("--plugin=")
    ]
    separate = [value for word, value in pairwise(own) if word == "--plugin"]
    return list(dict.fromkeys(attached + separate))


def print_warnings_plainly() -> None:
    """Ours then look like the compiled part's, with no place in our source."""
    as_python_does = warnings.formatwarning

    def formatted(message: object, category: type[Warning], *place: Any) -> str:
        if issubclass(category, ResultWarning):
            return f"warning: {message}\n"
        return as_python_does(str(message), category, *place)

    warnings.formatwarning = formatted  # type: ignore[assignment]


def main() -> int:
    print_warnings_plainly()
    # The compiled part handles Ctrl-C as the binary does.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    script = os.path.abspath(sys.argv[0])
    # The words that start this command again, for the scripts that `submit` writes.
    launcher = (
        [sys.executable, "-m", "asynag"] if script.endswith("__main__.py") else [script]
    )
    try:
        with registry_of(plugin_files(sys.argv[1:]), in_workers=True) as registry:
            return _core.main(["asynag", *sys.argv[1:]], launcher, registry)
    except Error as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, (InputError, PluginError)) else 1
