"""Native objects that are safe to use after a fork.

For the same reason no call imports a module unguarded: a child that is forked during another
thread's import waits for that import forever.
"""

import contextlib
import functools
import importlib
import os
import threading
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from . import _native

# The native module reads `ulimit -v` through it. Windows has none.
with contextlib.suppress(ImportError):
    import resource  # noqa: F401

T = TypeVar("T")

_loading_numpy = threading.RLock()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_loading_numpy.acquire,
        after_in_parent=_loading_numpy.release,
        after_in_child=_loading_numpy.release,
    )


@functools.cache
def load_numpy(numpy: Any) -> None:
    """Prepares the native module for arrays. It holds locks meanwhile, so a fork must wait."""
    with _loading_numpy:
        _native.load_numpy(numpy.zeros(1, numpy.uint64))


def import_numpy() -> None:
    """For a call that makes the first array. A fork waits for this import."""
    with _loading_numpy:
        importlib.import_module("numpy")


class PerProcess(Generic[T]):
    """A value that a forked process makes anew.

    Another thread may have been building one of its tables at the fork. The child would wait for
    that thread forever.
    """

    def __init__(self, make: Callable[[], T], first: T | None = None) -> None:
        self._make = make
        self._made = (os.getpid(), make() if first is None else first)

    def get(self) -> T:
        if self._made[0] != os.getpid():
            self._made = (os.getpid(), self._make())
        return self._made[1]
