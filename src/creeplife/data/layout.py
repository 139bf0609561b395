"""Finding the table in a sheet, among titles, notes, repeated headers and other tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from creeplife.data.cells import (
    Cell,
    is_blank,
    is_missing,
    is_number,
    is_value,
    parse_number,
    quoted,
    text_of,
)
from creeplife.data.delimited import ALIGNED, Span, aligned_cells, header_forms
from creeplife.data.headers import Fit, is_unit, label_of
from creeplife.data.matching import Wanted, candidates, is_complete, value_positions, without_neighbours
from creeplife.data.table import Log, Sheet, Table
from creeplife.errors import DataError

MAX_COLUMNS = 2000
# Trying a row as a header is slow, and no real sheet has more cells of text than this outside its table.
_MOST_HEADER_CELLS = 10_000


@dataclass
class _Block:
    """A header, which takes the rows `start` to `end` of its sheet, and the rows under it."""

    headers: list[str]
    start: int
    end: int
    spans: Sequence[Span] = ()
    score: tuple[int, ...] = ()
    complete: bool = False
    values: Sequence[int] = ()
    rows: dict[int, list[Cell]] = field(default_factory=dict)


def _is_unit_row(cells: Sequence[Cell]) -> bool:
    texts = [text_of(cell) for cell in cells]
    values = [text for text in texts if is_value(text) and not is_unit(text)]
    return not values and any(is_unit(text) and not re.fullmatch(r"[A-Z]", text) for text in texts)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    width = max(len(upper), len(lower))
    joined = []
    for top, bottom in zip([*upper, *[""] * width][:width], [*lower, *[""] * width][:width], strict=True):
        if bottom == top or is_missing(bottom.strip("()[]")):
            bottom = ""
        elif top and is_unit(bottom) and bottom[0] not in "([":
            bottom = f"[{bottom}]"
        joined.append(f"{top} {bottom}".strip())
    return joined


def _texts(cells: Sequence[Cell]) -> list[str]:
    return [" ".join(text_of(cell).split()) for cell in cells[:MAX_COLUMNS]]


def check_width(place: str, row: int, cells: Sequence[Cell], width: int, values: Sequence[int]) -> None:
    """Refuse a row of delimited text whose cells may have slipped, as ``1,234`` makes them."""
    extra = [cell for cell in cells[width:] if not is_blank(cell)]
    # A remark after a last column of numbers shifts nothing.
    harmless = not any(re.match(r"\s*[-+]?\d", cell) for cell in extra) and (
        width - 1 in values or not is_number(cells[width - 1])
    )
    if not harmless:
        raise DataError(
            f"{place}, row {row} has {len(cells)} cells, but the header has {width}. If a number or a note "
            "holds the separator, as in 1,234, put it in quotes; otherwise give every column a header."
        )


class _Scan:
    def __init__(self, sheet: Sheet, wanted: Wanted) -> None:
        self.sheet, self.wanted = sheet, wanted
        self.blocks: list[_Block] = []
        self.partial: list[_Block] = []
        self.captions: dict[int, str] = {}
        self.aside: dict[int, str] = {}
        self.budget = _MOST_HEADER_CELLS

    def _below(self, index: int, width: int, spans: Sequence[Span]) -> list[str] | None:
        """The row at that place, if it can be a further line of a header."""
        if index >= len(self.sheet.rows):
            return None
        cells: Sequence[Cell] = self.sheet.rows[index]
        if self.sheet.separator == ALIGNED:
            cells = aligned_cells(self.sheet.lines[index], width, spans) or []
        elif index in self.sheet.comments:
            cells = next((form for form, _ in header_forms(self.sheet, index) if len(form) == width), [])
        is_text = any(map(text_of, cells)) and (_is_unit_row(cells) or not any(map(is_value, cells)))
        return _texts(cells) if is_text else None

    def _rated(self, headers: list[str], start: int, end: int, spans: Sequence[Span]) -> _Block:
        found = candidates(without_neighbours(headers, self.wanted), self.wanted)
        values = value_positions(found)
        sure = {name: at[0] for name, (fit, at) in found.items() if fit > Fit.MAYBE and headers[at[0]]}
        complete = is_complete({name: found[name] for name in sure}, self.wanted)
        units = sum(label_of(headers[i], name).unit is not None for name, i in sure.items())
        fits = sum(found[name][0] for name in sure)
        score = (complete, len(sure), units, fits, start not in self.sheet.comments)
        return _Block(headers, start, end, spans, score, complete, values)

    def header_at(self, index: int) -> _Block | None:
        """The best header that starts in this row, with the rows of further words and units under it."""
        options = []
        for cells, spans in header_forms(self.sheet, index):
            filled = [cell for cell in cells if not is_blank(cell)]
            if not filled or 2 * sum(map(is_value, filled)) >= len(filled) or self.budget < 0:
                continue
            self.budget -= min(len(filled), MAX_COLUMNS)
            headers = _texts(cells)
            for end in range(index + 1, index + 4):
                below = self._below(end, len(headers), spans)
                if (
                    below is None
                    or not _is_unit_row(below)
                    or self._rated(below, end, end, spans).score[3] > 2 * len(self.wanted.required)
                ):
                    options.append(self._rated(headers, index, end, spans))
                if (
                    below is None
                    or (len(filled) < 2 and not _is_unit_row(below))
                    or (end in self.sheet.comments and not _is_unit_row(below))
                ):
                    break
                headers = _joined(headers, below)
        if index in self.sheet.comments:
            # Prose in a comment can name the columns too, but then it does not match the rows.
            options = [block for block in options if self._spans_next_row(block)]
        return max(options, key=lambda block: block.score, default=None)

    def _spans_next_row(self, block: _Block) -> bool:
        sheet = self.sheet
        ahead = range(block.end, min(block.end + 100, len(sheet.rows)))
        for i in (i for i in ahead if i not in sheet.comments and any(map(text_of, sheet.rows[i]))):
            cells = self._cells(i, block) or []
            return (
                any(map(is_value, cells))
                and not any(map(text_of, cells[len(block.headers) :]))
                and len(cells) >= len(block.headers)
            )
        return False

    def _cells(self, index: int, block: _Block) -> list[Cell] | None:
        if self.sheet.separator != ALIGNED:
            return self.sheet.rows[index]
        return aligned_cells(self.sheet.lines[index], len(block.headers), block.spans)

    def _take(self, index: int, block: _Block) -> bool:
        """Add the row to the block if it holds values there."""
        cells = self._cells(index, block)
        if cells is None:
            cells = self.sheet.rows[index]
            if 2 * sum(map(is_value, cells)) < len(cells) or len(cells) < 2:
                return False
            last = max(block.values, default=0)
            if not (
                last < len(cells)
                and all(is_value(cells[i]) for i in block.values)
                and not any(map(is_value, cells[len(block.headers) :]))
            ) or (len(cells) < len(block.headers) and len(cells) != last + 1):
                self.aside[index] = "its cells do not line up with the columns"
                return True
        found = [i for i in block.values if i < len(cells)]
        if not any(is_value(cells[i]) for i in found):
            # A name alone heads the rows below it, and a name with empty values is a row without values.
            names = [i for i, cell in enumerate(cells) if not is_missing(cell)]
            if (
                self.sheet.separator == ALIGNED
                or set(names) & set(found)
                or not self._is_named_row(names, block)
            ):
                return False
        block.rows[index] = cells
        return True

    def _is_named_row(self, names: Sequence[int], block: _Block) -> bool:
        heads = [block.headers[i] for i in names if i < len(block.headers)]
        return any(label_of(head, "heat").fit == Fit.GOOD for head in heads) and not self.wanted.is_log

    def _opens_other_table(self, index: int, block: _Block) -> bool:
        cells = self._cells(index, block) or self.sheet.rows[index]
        words = [text_of(cells[i]) for i in block.values if i < len(cells) and not is_missing(cells[i])]
        short = all(len(word.split()) <= 5 and parse_number(word) is None for word in words)
        return len(set(words)) >= 2 and short and not self.wanted.is_log

    def _open(self, header: _Block) -> _Block | None:
        filled = [block for block in self.blocks if block.rows]
        for block in filled:
            if all(
                new in (old, re.sub(r" [(\[].*", "", old))
                for old, new in zip(block.headers, header.headers, strict=False)
            ) and len(block.headers) == len(header.headers):
                block.spans = header.spans
                return block
        if filled and any(str(name).removeprefix("column ").isdigit() for name in self.wanted.named.values()):
            return None  # Positions speak of the first header only.
        self.blocks.append(header)
        return header

    def run(self, block: _Block | None = None) -> None:
        sheet, index = self.sheet, block.end if block else 0
        self.blocks = [block] if block else []
        outside = "it stands above the header"
        while index < len(sheet.rows):
            index, here, cells = index + 1, index, sheet.rows[index]
            comment = here in sheet.comments
            if all(map(is_blank, cells)):
                continue
            if block and not comment and self._take(here, block):
                continue
            header = self.header_at(here)
            if header and header.complete and not self._yields_to_next(header):
                block, index = self._open(header), header.end
                outside = "it belongs to another table"
                continue
            if header:
                self.partial.append(header)
            if block and block.rows and not comment and _texts(cells) == block.headers:
                continue
            if sum(map(is_value, cells)) >= max(2, len(self.wanted.required) - 1):
                self.aside[here] = (
                    "it is commented out" if comment else outside if block is None else "no values"
                )
                continue
            self.captions[here] = " ".join(filter(None, _texts(cells)))
            if block and block.rows and not comment and not _is_unit_row(cells):
                self.aside[here] = f"text, not values: {quoted(self.captions[here])}"
                if self._opens_other_table(here, block):
                    block, outside = None, f"it belongs to another table, which starts in row {here + 1}"

    def _yields_to_next(self, header: _Block) -> bool:
        """Whether its first row only groups the columns, and the header proper is the next."""
        if header.end == header.start + 1:
            return False
        lower = self.header_at(header.start + 1)
        return lower is not None and lower.score >= header.score

    def best_guess(self) -> _Block | None:
        """Without a header that has all the columns: the nearest thing to one, or an empty one."""
        sheet = self.sheet
        counts = [
            0 if i in sheet.comments else sum(map(is_value, row)) for i, row in enumerate(sheet.rows[:5000])
        ]
        if not any(counts):
            return None
        first = next(i for i, count in enumerate(counts) if count >= min(2, max(counts)))
        width = len(sheet.rows[first])
        above = [
            block
            for block in self.partial
            if block.score[1] > 1
            or (
                block.end <= first
                and 2 * sum(map(bool, block.headers)) > counts[first]
                and not block.complete
            )
        ]
        block = max(above, key=lambda block: (block.score[1:3], block.end), default=None)
        if block is None:
            block = _Block([""] * min(MAX_COLUMNS, width), first, first)
        sample = next((i for i in range(block.end, len(counts)) if counts[i]), first)
        block.values = [
            i for i, cell in enumerate(self._cells(sample, block) or sheet.rows[sample]) if is_value(cell)
        ]
        return block


def _table(block: _Block, scan: _Scan, place: str) -> Table:
    rows, width = list(block.rows.values()), len(block.headers)
    lengths = set(map(len, rows))
    if scan.sheet.separator not in ("", ALIGNED) and max(lengths) > width:
        for index, cells in block.rows.items():
            # Every row may end in a separator that the header lacks.
            if len(cells) > width and (len(lengths) > 1 or not all(map(is_blank, cells[width:]))):
                check_width(place, index + 1, cells, width, block.values)
    headers = block.headers + [""] * (min(max(lengths), MAX_COLUMNS) - width)

    @cache
    def column(position: int) -> list[Cell]:
        return [cells[position] if position < len(cells) else None for cells in rows]

    captions = {index + 1: text for index, text in scan.captions.items()}
    return Table(headers, np.array(list(block.rows)) + 1, column, scan.sheet.separator, captions)


@dataclass(frozen=True)
class Layout:
    """What a scan of one sheet found. It is `complete` if rows stand under a header with all the columns."""

    scan: _Scan

    @property
    def sheet(self) -> Sheet:
        return self.scan.sheet

    @property
    def complete(self) -> bool:
        return any(block.rows for block in self.scan.blocks)

    def tables(self, log: Log) -> list[Table]:
        scan = self.scan
        if not self.complete and not any(
            any(map(text_of, block.headers)) and not self._by_position() for block in scan.blocks
        ):
            guess = scan.best_guess()
            scan = _Scan(scan.sheet, scan.wanted)
            if guess:
                scan.run(guess)
        tables = [_table(block, scan, log.place) for block in scan.blocks if block.rows]
        if not tables:
            why = next((f" Row {i + 1} was set aside: {reason}." for i, reason in scan.aside.items()), "")
            raise DataError(
                f"{log.place} has no rows of numbers under a header.{why} Check that it is the right file, "
                "and that formulas were saved with their values."
            )
        for index, reason in scan.aside.items():
            log.put_aside([index + 1], reason)
        return tables

    def _by_position(self) -> bool:
        return bool(self.scan.wanted.named)


def scan_sheet(sheet: Sheet, wanted: Wanted) -> Layout:
    scan = _Scan(sheet, wanted)
    scan.run()
    return Layout(scan)
