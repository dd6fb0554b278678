"""Warnings about a stream of samples: one for each kind of trouble, however long it lasts."""

from time import monotonic

from framesafe._alerts import warn_caller

# A kind of trouble gets another warning after this many seconds without it.
_QUIET_SECONDS = 60.0


class Reports:
    """Collects warnings under the lock, to issue them outside it. A handler may use the graph."""

    __slots__ = ("_last_seen", "dropped", "pending")

    def __init__(self) -> None:
        self.dropped = 0
        self.pending: list[str] = []
        self._last_seen: dict[str, float] = {}

    def note(self, kind: str, message: str, dropped: int = 0) -> None:
        self.dropped += dropped
        now = monotonic()
        if kind not in self._last_seen or now - self._last_seen[kind] > _QUIET_SECONDS:
            self.pending.append(message)
        self._last_seen[kind] = now

    def reset(self) -> None:
        self._last_seen.clear()

    def issue(self) -> None:
        while True:
            try:
                message = self.pending.pop(0)
            except IndexError:  # a test for emptiness would race with other threads
                return
            warn_caller(message)
