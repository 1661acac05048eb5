"""Packs plug-ins for another process, as they are loaded here."""

import functools
import io
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import cloudpickle

from .files import PREFIX, run_file
from .plugin import Plugin

CachedFunction = type(functools.cache(len))


def cached_again(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)


class Packer(cloudpickle.Pickler):  # type: ignore[misc]
    """Sends a cached function's code, where cloudpickle would send only its name."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CachedFunction):
            return cached_again, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def pickled(plugins: list[Plugin]) -> bytes | str:
    """The classes and instances as bytes, or why they cannot be."""
    buffer = io.BytesIO()
    try:
        Packer(buffer).dump([plugin.given for plugin in plugins])
    except Exception as error:
        return f"{type(error).__name__}: {error}"
    return buffer.getvalue()


@contextmanager
def by_value(modules: set[str]) -> Iterator[None]:
    """Within the block, these modules' code is pickled, and not only its name."""
    new = modules - cloudpickle.list_registry_pickle_by_value()
    loaded = [sys.modules[name] for name in new if name in sys.modules]
    for module in loaded:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in loaded:
            cloudpickle.unregister_pickle_by_value(module)


def unpickled(packed: bytes | str) -> list[Plugin]:
    if isinstance(packed, str):
        raise pickle.PicklingError(packed)
    return [Plugin(given) for given in pickle.loads(packed)]


@dataclass(frozen=True)
class Parcel:
    """Plug-ins in two forms. Each is bytes, or else why that form could not be made."""

    # With the user's code and values, as a file may have changed since it was loaded.
    whole: bytes | str
    # With only the names of what can be imported, for values that cannot be pickled.
    by_name: bytes | str
    # The plug-in files that `by_name` needs.
    files: list[str]
    keys: list[str]

    @classmethod
    def of(cls, plugins: list[Plugin]) -> "Parcel":
        modules = {name for plugin in plugins for name in plugin.fingerprint.modules}
        with by_value(modules):
            whole = pickled(plugins)
        from_files = [name for name in sorted(modules) if name.startswith(PREFIX)]
        files = [str(sys.modules[name].__file__) for name in from_files]
        keys = [plugin.fingerprint.key for plugin in plugins]
        return cls(whole, pickled(plugins), files, keys)

    def unpack(self) -> list[Plugin]:
        try:
            return unpickled(self.whole)
        except Exception:
            for file in self.files:
                run_file(file)
            plugins = unpickled(self.by_name)
            if [plugin.fingerprint.key for plugin in plugins] != self.keys:
                raise
            return plugins
