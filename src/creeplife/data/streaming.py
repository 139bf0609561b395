"""Long histories, a part at a time, so that memory does not grow with the file."""

import codecs
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Protocol

import numpy as np

from creeplife.data.blocks import set_aside_totals
from creeplife.data.bulk import Draft
from creeplife.data.decoding import decode, encoding_of, plain_lines
from creeplife.data.delimited import ALIGNED
from creeplife.data.frames import frame_table, parquet_scan
from creeplife.data.layout import Layout, changed_header
from creeplife.data.loading import frame_tables, kind_of, load_tables, parquet_table, text_layout
from creeplife.data.matching import Wanted
from creeplife.data.options import ask
from creeplife.data.source import File, as_file, first_bytes, opened, size_of
from creeplife.data.table import Log, RawColumn, Table
from creeplife.errors import DataError

if TYPE_CHECKING:
    import polars as pl

STREAM_FROM_BYTES = 400_000
HEAD_BYTES = 60_000
BLOCK_BYTES = 4_000_000
BATCH_ROWS = 500_000
_HEAD_ROWS = 2000
_LONGEST_LINE = 1_000_000

# By a column's position: how polars can turn its text into numbers while it reads the file.
Drafting = Mapping[int, Callable[["pl.Expr"], "pl.Expr"]]


class Parts(Protocol):
    """A table in parts. The `head` is its start, which shows what its columns hold."""

    @property
    def head(self) -> Table: ...

    def __call__(self, drafting: Drafting) -> Iterator[Table]: ...


@dataclass
class _InMemory:
    table: Table

    @property
    def head(self) -> Table:
        return self.table.rows(0, _HEAD_ROWS)

    def __call__(self, drafting: Drafting) -> Iterator[Table]:
        for start in range(0, len(self.table.row), BATCH_ROWS):
            yield self.table.rows(start, start + BATCH_ROWS)


@dataclass
class _Parquet:
    file: File
    head: Table

    def __call__(self, drafting: Drafting) -> Iterator[Table]:
        with parquet_scan(self.file) as scan:
            done = 0
            while (frame := scan.slice(done, BATCH_ROWS).collect()).height:
                table = frame_table(frame)
                yield replace(table, row=table.row + done)
                done += frame.height


def _line_blocks(file: File, encoding: str) -> Iterator[bytes]:
    """The file in blocks of whole records, as UTF-8. The first block is short."""
    start = first_bytes(file, HEAD_BYTES)
    as_it_is = encoding == "utf-8" and not re.search(rb"\r[^\n]", start)
    decoder = codecs.getincrementaldecoder(encoding)()
    with opened(file) as stream:
        size, rest = HEAD_BYTES, b""
        while block := stream.read(size):
            if as_it_is:
                block += stream.readline(_LONGEST_LINE)
            else:
                try:
                    text = decoder.decode(block)
                except UnicodeError:
                    raise ask(
                        f"{file.name} is not {encoding} text throughout.",
                        "encoding",
                        ("cp1252", "cp1251", "cp932"),
                    ) from None
                # A last carriage return may be the first half of a line end.
                text = rest.decode() + text
                whole = text.rstrip("\r")
                block, rest = plain_lines(whole).encode(errors="replace") + text[len(whole) :].encode(), b""
            block, size = rest + block if rest else block, BLOCK_BYTES
            end = _end_of_records(block)
            if len(block) - end > 2 * _LONGEST_LINE:
                raise DataError(
                    f"{file.name} has a line of more than {_LONGEST_LINE:,} bytes. Check that it is a table."
                )
            rest = block[end:]
            if end:
                yield block[:end]
        if rest.strip(b"\0\x1a\r\n "):
            yield rest.rstrip(b"\0\x1a\r") + b"\n"


def _end_of_records(block: bytes) -> int:
    """Where the last whole line ends, or the one before a quoted note that is still open."""
    end = block.rfind(b"\n") + 1
    quote = block.rfind(b'"', max(0, end - 5000), end)
    if quote >= 0 and block.count(b'"', 0, end) % 2:
        return block.rfind(b"\n", 0, quote) + 1 or end
    return end


@dataclass
class _Text:
    file: File
    encoding: str
    layout: Layout
    head: Table
    log: Log

    def _by_lines(self, lines: list[str], before: int) -> Table | None:
        """The slow way, which knows notes, comments and repeated headers."""
        return self.layout.continued(lines, before, self.log)

    def _decoded(self, block: bytes) -> str:
        return decode(self.file.name, block, encoding_of(self.file.name, block, None))

    def _frame(self, block: bytes, drafting: Drafting) -> "pl.DataFrame | None":
        """The block with one row for each line, or None if it is not that regular."""
        import polars as pl

        separator = self.head.separator
        if separator == ALIGNED or not separator.isascii():
            return None
        names = [str(position) for position in range(len(self.head.headers))]
        quoted = b'"' in block
        scan = pl.scan_csv(
            block,
            has_header=False,
            separator=separator,
            quote_char='"' if quoted else None,
            schema=dict.fromkeys(names, pl.String),
            missing_columns="insert",
            truncate_ragged_lines=False,
        )
        drafts = (
            draft(pl.col(names[position])).alias(f"draft {position}") for position, draft in drafting.items()
        )
        try:
            frame = scan.with_columns(drafts).collect(engine="streaming")
        except pl.exceptions.PolarsError:
            return None
        return None if quoted and frame.height != block.count(b"\n") else frame

    def _odd_rows(self, frame: "pl.DataFrame", block: bytes, drafting: Drafting) -> list[int]:
        """The rows that hold no readings: empty ones, notes, comments and headers."""
        import polars as pl

        odd = []
        if b"#" in block or b"//" in block:
            odd.append(
                pl.first().str.contains(r"^\s*(#|//)") & ~pl.first().str.contains(r"^#(N/?[AV]|[A-Z/0]+[!?])")
            )
        if all(frame[f"draft {position}"].null_count() for position in drafting):
            cells = (pl.col(str(position)) for position in self.layout.header.values)
            odd.append(
                pl.all_horizontal(~cell.str.contains(r"^\W*\d|\d:\d").fill_null(False) for cell in cells)
            )
        return frame.select(pl.arg_where(pl.any_horizontal(odd))).to_series().to_list() if odd else []

    def _table(self, frame: "pl.DataFrame", block: bytes, before: int, drafting: Drafting) -> Table:
        row = np.arange(before + 1, before + 1 + frame.height)
        if odd := self._odd_rows(frame, block, drafting):
            lines, kept = block.split(b"\n"), np.ones(frame.height, bool)
            for i in odd:
                kept[i] = bool(lines[i].strip()) and bool(
                    self._by_lines([self._decoded(lines[i].rstrip())], before + i)
                )
            frame, row = frame.filter(kept), row[kept]

        def column(position: int) -> RawColumn:
            cells = frame[str(position)]
            return Draft(frame[f"draft {position}"].to_numpy(), cells) if position in drafting else cells

        return replace(self.head, row=row, column=column)

    def __call__(self, drafting: Drafting) -> Iterator[Table]:
        blocks = _line_blocks(self.file, self.encoding)
        before = next(blocks).count(b"\n")
        yield self.head
        for block in blocks:
            frame = self._frame(block, drafting)
            if frame is None:
                lines = self._decoded(block).split("\n")[:-1]
                table, count = self._by_lines(lines, before), len(lines)
            else:
                table, count = self._table(frame, block, before, drafting), frame.height
            before += count
            if table and len(table.row):
                yield table


def _only(tables: list[Table], log: Log) -> Table:
    if len(tables) > 1:
        raise changed_header(log.place, tables[1].row[0] - 1)
    return tables[0]


def open_history(source: object, wanted: Wanted) -> tuple[Parts, Log]:
    file = as_file(source)
    kind = kind_of(file) if file else "frame"
    if file is None or kind == "workbook" or (kind == "text" and size_of(file) < STREAM_FROM_BYTES):
        tables, log = load_tables(file or source, wanted)
        table = _only(tables, log)
        set_aside_totals(table, log)
        return _InMemory(table), log
    log = Log(file.name)
    if kind == "parquet":
        head = parquet_table(file, _HEAD_ROWS)
        if len(head.row) < _HEAD_ROWS:
            return _InMemory(_only(frame_tables(head, wanted, log), log)), log
        return _Parquet(file, head), log
    encoding = encoding_of(
        file.name, first_bytes(file, HEAD_BYTES), wanted.options.get("encoding"), complete=False
    )
    first = next(_line_blocks(file, encoding), b"")
    layout = text_layout(decode(file.name, first, encoding_of(file.name, first, None)), wanted)
    return _Text(file, encoding, layout, _only(layout.tables(log), log), log), log
