"""The physical branch of a surface y(T, x), and its inverse.

Fitted equations turn back somewhere. Only the stretch around the tests in which y falls with both x and
temperature is physical. It is found on a fixed lattice, so that an answer never depends on what else was asked.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from creeplife.arrays import Floats, Ints

LG_STRESS_GRID = np.concatenate([np.arange(-30, 0) / 10, np.arange(0, 330) / 100, np.arange(33, 41) / 10])
LG_TIME_GRID = np.arange(-80, 241) / 20
_CELL_K = 5.0
_HOTTEST_K = 5000.0


@dataclass(frozen=True)
class _Cell:
    """The branch between two lattice temperatures: its x, and y along the colder and the hotter edge."""

    x: Floats
    cold: Floats
    hot: Floats


@dataclass(frozen=True)
class Branch:
    """`surface` takes (kelvin, x); `tested` is the range of x in the data; `grid` spans all x to answer."""

    surface: Callable[[Floats, Floats], Floats]
    grid: Floats
    tested: tuple[float, float]
    only_kelvin: float | None = None
    _cells: dict[int, _Cell | None] = field(default_factory=dict)

    def forward(self, kelvin: Floats, x: Floats) -> Floats:
        """y, or NaN off the branch."""
        on_branch = np.zeros(len(x), dtype=bool)
        for _, cell, at in self._by_cell(kelvin):
            on_branch[at] = (x[at] >= cell.x[0] - 1e-9) & (x[at] <= cell.x[-1] + 1e-9)
        return np.where(on_branch, self._y(kelvin, x), np.nan)

    def inverse(self, kelvin: Floats, y: Floats) -> Floats:
        """The x on the branch that gives y, or NaN."""
        x, low, high = np.full((3, len(y)), np.nan)
        doubtful = np.zeros(len(y), dtype=bool)
        for index, cell, at in self._by_cell(kelvin):
            hot_share, wanted = kelvin[at] / _CELL_K - index, y[at]
            on_cold, on_hot = (np.interp(-wanted, -edge, cell.x) for edge in (cell.cold, cell.hot))
            x[at] = on_cold + hot_share * (on_hot - on_cold)
            low[at], high[at] = cell.x[0], cell.x[-1]
            doubtful[at] = (wanted > cell.hot[0]) | (wanted < cell.cold[-1])
        if doubtful.any():
            at = np.flatnonzero(doubtful)
            most, least = self._y(kelvin[at], low[at]), self._y(kelvin[at], high[at])
            x[at[~((y[at] <= most + 1e-9) & (y[at] >= least - 1e-9))]] = np.nan
        at = np.flatnonzero(np.isfinite(x))
        x[at] = self._solve(kelvin[at], y[at], x[at], low[at], high[at])
        return x

    def _y(self, kelvin: Floats, x: Floats) -> Floats:
        if self.only_kelvin is not None:
            kelvin = np.full(len(x), self.only_kelvin)
        with np.errstate(all="ignore"):
            return self.surface(kelvin, x)

    def _solve(self, kelvin: Floats, y: Floats, x: Floats, low: Floats, high: Floats) -> Floats:
        """Secant steps from a close guess; a step that leaves the bracket halves it instead."""
        roots = np.full(len(x), np.nan)
        at: Ints = np.arange(len(x))
        last_x: Floats = np.where(x - low > high - x, x - 1e-4, x + 1e-4)
        last_miss = self._y(kelvin, last_x) - y
        for turn in range(150):
            miss = self._y(kelvin, x) - y
            low, high = np.where(miss > 0, x, low), np.where(miss < 0, x, high)
            with np.errstate(all="ignore"):
                step = np.where(miss == 0, 0, miss * (last_x - x) / (miss - last_miss))
            last_x, last_miss, x = x, miss, x + step
            done = ((np.abs(step) < 1e-11) & (np.abs(miss) < 1e-6)) | (high - low < 1e-13)
            # On a very flat curve the secant can creep, so late on every third step halves the bracket.
            trusted = (x >= low) & (x <= high) & (done | (turn < 8 or turn % 3 > 0))
            x = np.where(trusted, x, np.where(done, last_x, (low + high) / 2))
            if done.any():
                roots[at[done]] = np.where(np.abs(miss[done]) < 1e-6, x[done], np.nan)
                at = at[~done]
                kelvin, y, x, low, high, last_x, last_miss = (
                    column[~done] for column in (kelvin, y, x, low, high, last_x, last_miss)
                )
            if not len(at):
                break
        return roots

    def _by_cell(self, kelvin: Floats) -> Iterator[tuple[int, _Cell, Ints]]:
        if not len(kelvin):
            return
        index = (np.minimum(kelvin, _HOTTEST_K) / _CELL_K).astype(np.int16)
        order = np.argsort(index, kind="stable")
        groups = {int(index[at[0]]): at for at in np.split(order, np.flatnonzero(np.diff(index[order])) + 1)}
        self._survey([i for i in groups if i not in self._cells])
        for i, at in groups.items():
            if cell := self._cells[i]:
                yield i, cell, at

    def _survey(self, indices: list[int]) -> None:
        if not indices:
            return
        nodes = sorted({*indices, *(i + 1 for i in indices)})
        values = self._y(np.repeat(np.array(nodes) * _CELL_K, len(self.grid)), np.tile(self.grid, len(nodes)))
        rows = dict(zip(nodes, values.reshape(len(nodes), -1), strict=True))
        for i in indices:
            self._cells[i] = self._cell(rows[i], rows[i + 1]) if 0 < i * _CELL_K < _HOTTEST_K else None

    def _cell(self, cold: Floats, hot: Floats) -> _Cell | None:
        usable = np.isfinite(cold) & np.isfinite(hot)
        if self.only_kelvin is None:
            usable &= hot < cold
        spans = usable[1:] & usable[:-1]
        turned = spans & ((cold[1:] >= cold[:-1]) | (hot[1:] >= hot[:-1]))
        falling = spans & ~turned
        # The turning point itself may hide in the step beside a rising one.
        falling[1:] &= ~turned[:-1]
        falling[:-1] &= ~turned[1:]
        edges = np.flatnonzero(np.diff(falling, prepend=False, append=False))
        if not len(edges):
            return None
        starts, ends = edges[::2], edges[1::2]
        overlap = np.minimum(self.grid[ends], self.tested[1]) - np.maximum(self.grid[starts], self.tested[0])
        best = np.argmax(overlap)
        run = slice(starts[best], ends[best] + 1)
        # A lone stretch clear of the tests is the branch moved by temperature; one of several is a wrong root.
        if overlap[best] < 0 and turned.any():
            return None
        return _Cell(self.grid[run], cold[run], hot[run])
