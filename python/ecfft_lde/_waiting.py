"""Waiting for the native module so that Ctrl-C can end the wait.

Python handles signals only on its main thread, and not during a native call. So the main thread
hands a long call to another thread and waits on a lock. That thread owns the arguments, so the call
may safely run on after the main thread has left.
"""

import _thread
import sys
import threading
from collections.abc import Callable
from typing import TypeVar

from . import _native

T = TypeVar("T")

# Handing a call over costs some tens of microseconds, so only a call on this many words is worth
# it. The first figure is for calls that take O(n log n) time, and the second for the slower ones.
LONG_TRANSFORM = 1 << 20
LONG_ALGORITHM = 1 << 16

# On Windows a wait for a lock does not see Ctrl-C until it times out.
_WAIT_SECONDS = 0.5


def run(call: Callable[[], T], is_long: bool) -> T:
    """The result of ``call``, which calls the native module."""
    # Behind other threads' calls, a short one may wait long too.
    may_wait = is_long or _native.is_busy()
    if may_wait and threading.get_ident() == threading.main_thread().ident:
        return call() if sys.is_finalizing() else _run_on_another_thread(call)
    return call()


def _run_on_another_thread(call: Callable[[], T]) -> T:
    interruption = _native.Interruption()
    results: list[T] = []
    errors: list[BaseException] = []
    # Whichever thread takes `claim` makes the call.
    claim, running = threading.Lock(), threading.Lock()
    running.acquire()

    def work() -> None:
        if not claim.acquire(blocking=False):
            return
        try:
            _native.watch(interruption)
            results.append(call())
        except BaseException as error:
            errors.append(error)
        finally:
            running.release()
            _native.watch(None)

    def is_done_elsewhere() -> bool:
        try:
            # `threading.Thread.start` would wait forever for a thread that dies as it starts, as
            # one does that finds no memory.
            _thread.start_new_thread(work, ())
        except RuntimeError:
            return False
        while not running.acquire(timeout=_WAIT_SECONDS):
            if claim.acquire(blocking=False):
                return False
        return True

    try:
        is_done = is_done_elsewhere()
    except BaseException:
        interruption.trigger()
        raise
    if errors:
        raise errors.pop()
    return results.pop() if is_done else call()
