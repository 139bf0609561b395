"""The record of how a table was read."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ColumnReading:
    """One column: what it was taken to mean, its header in the file, and its unit ('' for none)."""

    meaning: str
    header: str
    unit: str = ""


@dataclass(frozen=True)
class SetAside:
    """A row that was not used, numbered as in the source."""

    row: int
    reason: str


@dataclass(frozen=True)
class Reading:
    """`source` is a file's name without its folder.

    `notices` point out what looks wrong without dropping it; `remarks` say how the layout was understood.
    """

    source: str = "table"
    columns: tuple[ColumnReading, ...] = ()
    headers: tuple[str, ...] = ()
    set_aside: tuple[SetAside, ...] = ()
    notices: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    sheet: str = ""
