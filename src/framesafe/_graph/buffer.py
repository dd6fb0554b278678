"""The samples of one timed edge, in the order of time."""

from bisect import bisect_left, bisect_right
from struct import Struct

import numpy as np

from framesafe._engine.arrays import FloatArray, IntArray
from framesafe._kernels.primitives import Item
from framesafe._time.sampling import last_of_each
from framesafe._time.stamps import BILLION

_ROW = Struct("7d")
ROW_SIZE, read_row, _write_row = _ROW.size, _ROW.unpack_from, _ROW.pack_into
# After a jump ahead in time, up to this many samples can still be dropped as strays.
MAX_STRAYS = 3
# A step is a jump if it is longer than the history, and this many times the step before it.
_JUMP_RATIO = 10
# A step of more than a year is a change of clock, as from a stamp left at 0 to Unix time.
MAX_STEP = 365 * 86_400 * BILLION
# The least number of free rows in new arrays, so that a short buffer is not copied at each sample.
_SPARE_ROWS = 12
# Arrays that are this many times larger than needed are replaced, to give the memory back.
_SHRINK_RATIO = 4


class SampleBuffer:
    """Stamps and poses, in the rows from `start` to `stop` of two arrays with room to grow.

    `stamps` and `rows` are memory views of the arrays, which read one item several times faster
    than NumPy. The arrays are written in place, so no view may be used outside the graph's lock.
    """

    __slots__ = ("_after_jump", "_rows", "_stamps", "rows", "stamps", "start", "stop")

    def __init__(self) -> None:
        # Whether the newest samples may be strays. If so, `append` must not forget the history.
        self._after_jump = False
        self._allocate(np.empty(0, np.int64), np.empty((0, 7)), 0)

    def _allocate(self, stamps: IntArray, rows: FloatArray, room: int) -> None:
        count = len(stamps)
        self._stamps: IntArray = np.empty(count + room + _SPARE_ROWS, np.int64)
        self._rows: FloatArray = np.empty((len(self._stamps), 7))
        self._stamps[:count], self._rows[:count] = stamps, rows
        self.stamps, self.rows = self._stamps.data, self._rows.reshape(-1).data
        self.start, self.stop = 0, count

    def _make_room(self, count: int) -> None:
        if self.stop + count > len(self.stamps):
            self._allocate(*self.arrays(), max(count, len(self) // 2))

    def arrays(self) -> tuple[IntArray, FloatArray]:
        return self._stamps[self.start : self.stop], self._rows[self.start : self.stop]

    def __len__(self) -> int:
        return self.stop - self.start

    @property
    def oldest(self) -> int:
        return self.stamps[self.start]

    @property
    def newest(self) -> int:
        return self.stamps[self.stop - 1]

    def index_after(self, time: int) -> int:
        """The index in `stamps` of the first sample after `time`, or else `stop`."""
        return bisect_right(self.stamps, time, self.start, self.stop)

    def count_after(self, time: int) -> int:
        return self.stop - self.index_after(time)

    def find(self, stamp: int) -> Item | None:
        index = bisect_left(self.stamps, stamp, self.start, self.stop)
        if index < self.stop and self.stamps[index] == stamp:
            return read_row(self.rows, ROW_SIZE * index)
        return None

    def append(self, stamp: int, row: Item, history: int | None) -> bool:
        """A faster `put` and `forget` for the next sample of a steady stream. Else False."""
        stamps, stop = self.stamps, self.stop
        step = stamp - stamps[stop - 1]
        if not 0 < step <= MAX_STEP or stop == len(stamps):
            return False
        if history is not None and (step > history or self._after_jump):
            return False
        stamps[stop] = stamp
        _write_row(self.rows, ROW_SIZE * stop, *row)
        self.stop = stop + 1
        if history is not None:
            horizon, second = stamp - history, self.start + 1
            while stamps[second] <= horizon:
                second += 1
            self.start = second - 1
        return True

    def put(self, stamp: int, row: Item) -> None:
        """Adds a sample, or replaces the sample with the same stamp."""
        self._make_room(1)
        stamps, rows, stop = self.stamps, self.rows, self.stop
        index = bisect_left(stamps, stamp, self.start, stop)
        if index == stop or stamps[index] != stamp:
            stamps[index + 1 : stop + 1] = stamps[index:stop]
            rows[7 * (index + 1) : 7 * (stop + 1)] = rows[7 * index : 7 * stop]
            stamps[index], self.stop = stamp, stop + 1
        _write_row(rows, ROW_SIZE * index, *row)

    def put_many(self, stamps: IntArray, rows: FloatArray) -> None:
        """`put` for stamps that increase."""
        self._make_room(len(stamps))
        first = bisect_left(self.stamps, int(stamps[0]), self.start, self.stop)
        if first < self.stop:
            stamps = np.concatenate([self._stamps[first : self.stop], stamps])
            keep = last_of_each(stamps)
            stamps, rows = stamps[keep], np.concatenate([self._rows[first : self.stop], rows])[keep]
        stop = first + len(stamps)
        self._stamps[first:stop], self._rows[first:stop], self.stop = stamps, rows, stop

    def newest_trusted(self, history: int) -> int:
        """The newest stamp, not counting the samples after a jump while they may be strays."""
        stamps = self.stamps
        for index in range(max(self.stop - MAX_STRAYS, self.start + 2), self.stop):
            step = stamps[index] - stamps[index - 1]
            if step > history and step > _JUMP_RATIO * (stamps[index - 1] - stamps[index - 2]):
                return stamps[index - 1]
        return self.newest

    def forget(self, history: int, now: int | None = None) -> None:
        """Drops the samples that are not needed to interpolate in the `history` before `now`."""
        trusted = self.newest_trusted(history)
        self._after_jump = trusted != self.newest
        horizon = (trusted if now is None else now) - history
        self.start = max(self.index_after(horizon) - 1, self.start)
        if len(self.stamps) > _SHRINK_RATIO * (len(self) + _SPARE_ROWS):
            self._allocate(*self.arrays(), 0)
