"""Native objects that are safe to use after a fork."""

import os
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class PerProcess(Generic[T]):
    """A value that a forked process makes anew.

    Another thread may have been building one of its tables at the fork. The child would wait for
    that thread forever.
    """

    def __init__(self, make: Callable[[], T]) -> None:
        self._make = make
        self._made = (os.getpid(), make())

    def get(self) -> T:
        if self._made[0] != os.getpid():
            self._made = (os.getpid(), self._make())
        return self._made[1]
