"""Notices when a plug-in reads something from outside the process, such as a file.

Python announces such steps as audit events, whichever library takes them. What was read
can change unseen, so runs of that plug-in are not stored.
"""

import functools
import os
import sys
import types
import weakref
from collections.abc import Iterable
from typing import Any

# The audit events that matter, and what each means.
EVENTS = {
    "open": "reads the file",
    "os.listdir": "lists the folder",
    "os.scandir": "lists the folder",
    "sqlite3.connect": "opens the database",
    "subprocess.Popen": "starts the program",
    "os.system": "starts the program",
    "socket.connect": "uses the connection",
    "builtins.input": "asks the user",
}
# These read source code for Python itself, as in an import or in a debugger.
SOURCE_READERS = ("importlib._bootstrap", "zipimport", "linecache", "bdb", "_pydev")

_watches: "list[weakref.ref[Watch]]" = []


class Watch:
    """Watches some code for as long as this object lives."""

    def __init__(self, code: Iterable[types.CodeType]) -> None:
        # The code is kept, so that its ids are not used again.
        self.code = {id(one): one for one in code}
        # The first thing that it has read, in words.
        self.seen = ""
        _install_hook()
        _watches.append(weakref.ref(self, _watches.remove))


@functools.cache
def _install_hook() -> None:
    """A hook cannot be removed, so there is one, from the first plug-in on."""
    sys.addaudithook(_hook)


def _hook(event: str, arguments: tuple[Any, ...]) -> None:
    if event not in EVENTS or not _watches or _only_writes(event, arguments):
        return
    callers = _callers(sys._getframe().f_back)
    # Another thread may change the list meanwhile.
    for reference in _watches.copy():
        watch = reference()
        if watch and not watch.seen and not callers.isdisjoint(watch.code):
            watch.seen = f"it {EVENTS[event]} `{arguments[0]}`"


def _only_writes(event: str, arguments: tuple[Any, ...]) -> bool:
    return event == "open" and bool(arguments[2] & (os.O_WRONLY | os.O_TRUNC))


def _callers(frame: types.FrameType | None) -> set[int]:
    """The ids of the code that has led to `frame`, since asynag called it.

    Code that only makes Python read source code is left out.
    """
    ids = set()
    while frame:
        module = str(frame.f_globals.get("__name__"))
        if module.startswith(("asynag.", *SOURCE_READERS)):
            break
        ids.add(id(frame.f_code))
        frame = frame.f_back
    return ids
