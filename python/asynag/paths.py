"""Paths as a Python user writes them."""

import os

PathLike = str | os.PathLike[str]


def expanded(path: PathLike) -> str:
    """The path with the home folder in place of a leading `~`."""
    return os.path.expanduser(os.fsdecode(path))
