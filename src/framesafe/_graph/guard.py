"""The lock of a graph. Lookups can wait on it for a change, and it survives a fork."""

import os
from collections.abc import Callable
from threading import TIMEOUT_MAX, Condition, Lock
from time import monotonic
from typing import TypeVar
from weakref import WeakSet

from framesafe.errors import NotConnectedError, TimeRangeError, UnknownFrameError

_T = TypeVar("_T")


class Guard:
    __slots__ = ("__weakref__", "_changed", "lock", "waiting")

    def __init__(self) -> None:
        self.lock = Lock()
        # Made at the first wait, because most graphs are never waited on.
        self._changed: Condition | None = None
        self.waiting = 0
        with _guards_lock:
            _guards.add(self)

    def wake(self) -> None:
        """Tells the waiting threads that the graph has changed. The caller holds the lock."""
        if self._changed:
            self._changed.notify_all()

    def retry_until_timeout(
        self, lookup: Callable[[], _T], seconds: float, has_frames: Callable[[], bool]
    ) -> _T:
        """Calls `lookup` under the lock, and again after each change while data is missing.

        It is not called in vain while a frame is missing, because that error is slow to build.
        """
        deadline = monotonic() + seconds
        with self.lock:
            while (left := deadline - monotonic()) > 0:
                try:
                    if has_frames():
                        return lookup()
                except (UnknownFrameError, NotConnectedError, TimeRangeError):
                    pass
                self._changed = self._changed or Condition(self.lock)
                self.waiting += 1
                try:
                    self._changed.wait(min(left, TIMEOUT_MAX))
                finally:
                    self.waiting -= 1
            return lookup()


_guards: WeakSet[Guard] = WeakSet()
_guards_lock = Lock()
_held: list[Guard] = []


def _before_fork() -> None:
    """Takes every lock. A fork copies no other thread, so none may be in the middle of a change."""
    _guards_lock.acquire()
    for guard in list(_guards):
        guard.lock.acquire()
        _held.append(guard)


def _after_fork() -> None:
    while _held:
        _held.pop().lock.release()
    _guards_lock.release()


def _in_child() -> None:
    for guard in _held:
        guard._changed, guard.waiting = None, 0
    _after_fork()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork, after_in_parent=_after_fork, after_in_child=_in_child)
