"""Tables of strength: in long form, or as standards print them, with a column for each time."""

import re
from typing import Unpack

import numpy as np

from creeplife.data.cells import Cell, is_missing, is_number, normalised, parse_number, text_of
from creeplife.data.columns import Columns, Part, joined, read_columns
from creeplife.data.delimited import ALIGNED, aligned_cells, header_forms
from creeplife.data.describe import warn_of
from creeplife.data.headers import Fit, label_of
from creeplife.data.loading import choose_sheet, load_sheets
from creeplife.data.matching import Wanted, reader_options
from creeplife.data.options import ReadOptions
from creeplife.data.source import Source, as_file
from creeplife.data.table import Log, Sheet, Table
from creeplife.errors import DataError
from creeplife.units import Unit, find_unit

_MEANINGS = ("temperature", "time", "stress")
_MOST_ROWS_ABOVE = 50
_TIME = re.compile(
    r"(?<![\d.,^])(10\^\d|\d+(?:[.,]\d+)? ?[x×·*] ?10\^\d|\d{1,3}(?:[ ,.']\d{3})+|\d+(?:\.\d+)?(?:[eE]\+?\d+)?)[ _]?([^\W\d_]*)"
)


def _time_in(header: Cell) -> tuple[float, Unit | None] | None:
    """The time that heads a column, as in ``100 000 h`` or ``Rm/10^5 h (MPa)``, and its unit if it has one."""
    text = normalised(text_of(header))[:100]
    for digits, word in _TIME.findall(text):
        unit, number = find_unit("time", word), parse_number(digits)
        if number and (unit or digits == text):
            # No standard lists strengths for 10.000 hours with three decimals.
            return max(number.point, number.comma), unit
    return None


def _units_in(dimension: str, texts: list[str]) -> set[Unit]:
    words = (word for text in texts for word in re.split(r"[\s,;:()\[\]_]+", normalised(text)))
    return {unit for word in words if (len(word) > 2 or "°" in word) and (unit := find_unit(dimension, word))}


class _Grid:
    """A header with times in it, at row `index` of its sheet."""

    def __init__(self, sheet: Sheet, index: int, cells: list[Cell], spans: list[tuple[int, int]]) -> None:
        self.sheet, self.index, self.spans = sheet, index, spans
        self.headers = [text_of(cell) for cell in cells]
        self.times = {i: time for i, cell in enumerate(cells) if (time := _time_in(cell))}
        self.above = [[text_of(cell) for cell in row] for row in sheet.rows[:index]]

    def temperature(self) -> tuple[int, str] | None:
        """The column of temperatures, and its header, which may start in the rows above."""
        for position in range(min(self.times, default=0)):
            stack = [row[position] for row in self.above[-2:] if position < len(row)] + [
                self.headers[position]
            ]
            for header in (stack[-1], " ".join(dict.fromkeys(stack[-2:])), " ".join(dict.fromkeys(stack))):
                if label_of(header.strip(), "temperature").fit == Fit.GOOD or (
                    header is not stack[-1] and label_of(header.strip(), "temperature").fit == Fit.FALLBACK
                ):
                    return position, header.strip()
        return None

    def rows(self, log: Log) -> dict[int, list[Cell]]:
        rows = {}
        for i in range(self.index + 1, len(self.sheet.rows)):
            cells: list[Cell] | None = self.sheet.rows[i]
            if not cells or not any(map(text_of, cells)):
                continue
            if self.sheet.separator == ALIGNED and any(map(is_number, cells)):
                cells = aligned_cells(self.sheet.lines[i], len(self.headers), self.spans)
            if i in self.sheet.comments:
                log.put_aside([i + 1] * any(map(is_number, cells or [])), "it is commented out")
            elif cells is None or (self.sheet.separator and any(map(is_number, cells[len(self.headers) :]))):
                log.put_aside([i + 1], "its cells do not line up with the columns")
            else:
                rows[i + 1] = [*cells, *[None] * len(self.headers)]
        return rows


def _find_grid(sheet: Sheet) -> _Grid | None:
    for index in range(min(len(sheet.rows), _MOST_ROWS_ABOVE)):
        for cells, spans in header_forms(sheet, index):
            grid = _Grid(sheet, index, cells, spans)
            found = grid.temperature()
            if (
                found
                and not is_number(cells[found[0]])
                and not any(
                    label_of(text, "time").fit == Fit.GOOD
                    for row in [*grid.above[-2:], grid.headers]
                    for text in row
                    if len(grid.times) < 2
                    or not any(unit for _, unit in grid.times.values())
                    and any(
                        label_of(t, "stress").fit == Fit.GOOD and i not in grid.times
                        for i, t in enumerate(grid.headers)
                    )
                )
            ):
                return grid
    return None


def _read_grid(grid: _Grid, wanted: Wanted, log: Log) -> Columns:
    found = grid.temperature()
    assert found is not None
    position, temperature_header = found
    rows = grid.rows(log)
    notes = {row: cells for row, cells in rows.items() if not any(map(is_number, cells))}
    around = [text for row in grid.above for text in row] + [
        text_of(cell) for cells in notes.values() for cell in cells
    ]
    rows = {row: cells for row, cells in rows.items() if row not in notes}
    if not label_of(temperature_header, "temperature").unit:
        temperature_header += "".join(
            f" [{text_of(cells[position])}]"
            for cells in list(notes.values())[:1]
            if find_unit("temperature", text_of(cells[position]).strip("()[]"))
        )
    parts = []
    for column, (time, time_unit) in grid.times.items():
        filled = {row: cells for row, cells in rows.items() if not is_missing(cells[column])}
        if not filled:
            continue
        units = _units_in("stress", [grid.headers[column]]) or _units_in(
            "stress", around + grid.headers[: min(grid.times)]
        )
        stress_header = f"stress [{units.pop().symbol}]" if len(units) == 1 else "stress"
        time_units = {time_unit} if time_unit else _units_in("time", around)
        time_header = f"time [{time_units.pop().symbol}]" if len(time_units) == 1 else "time"
        columns = [
            [cells[position] for cells in filled.values()],
            [time] * len(filled),
            [cells[column] for cells in filled.values()],
        ]
        headers = [temperature_header, time_header, stress_header]
        titles = [temperature_header, "the headers", grid.headers[column]]
        table = Table(
            headers, np.array(list(filled)), columns.__getitem__, grid.sheet.separator, titles=titles
        )
        part = Part(table, wanted, log, {meaning: i for i, meaning in enumerate(_MEANINGS)})
        part.read_plain_numbers()
        part.refuse_impossible(_MEANINGS)
        parts.append(part)
    if not parts:
        raise DataError(
            f"{log.place} has no strengths under its header in row {grid.index + 1}. Check the file."
        )
    times = [time for time in grid.times.values()]
    if len(set(times)) < len(times):
        raise DataError(
            f"{log.place}: several columns are headed by the same time. Keep only the rupture strengths."
        )
    log.headers = grid.headers
    return joined(parts)


def read_strength_table(source: Source, **options: Unpack[ReadOptions]) -> Columns:
    """Read `temperature`, `time` and `stress`, with one entry for each filled cell of a grid."""
    wanted = Wanted(_MEANINGS, (), reader_options({**options, "fill_down": options.get("fill_down")}))
    source = as_file(source) or source
    if not wanted.named.keys() & {"time", "stress"}:
        sheets, log = load_sheets(source, wanted)
        grids = [grid for sheet in sheets if (grid := _find_grid(sheet))]
        if grids:
            if grids[0].sheet.name:
                chosen = choose_sheet(sheets, [grid.sheet for grid in grids], log)
                grids = [grid for grid in grids if grid.sheet is chosen]
            columns = _read_grid(grids[0], wanted, log)
            warn_of(columns.reading)
            return columns
    return read_columns(source, _MEANINGS, **options)
