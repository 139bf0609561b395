"""The flags and the printing that commands share."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from creeplife.errors import DataError
from creeplife.units import Units

if TYPE_CHECKING:
    from creeplife.findings import Findings

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A model file, from assess, fit or curve.")]
TestsFile = Annotated[Path, typer.Argument(metavar="FILE", help="A table of rupture tests.")]
TensileFile = Annotated[
    Path | None, typer.Option("--tensile", metavar="FILE", help="A table of tensile tests.")
]
OutputFolder = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="DIR", help="Write the report, workbook and JSON here."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
UnitsName = Annotated[
    str,
    typer.Option(
        "--units", metavar="si|us", help="si: °C and MPa. us: °F and ksi, also for bare typed values."
    ),
]
Reliability = Annotated[float, typer.Option(help="The share of specimens that the lower bound holds for.")]
Heat = Annotated[str | None, typer.Option(metavar="NAME", help="One known heat, instead of a new one.")]


def values(units: Units, dimension: str, text: str) -> list[float]:
    """A typed list such as ``550,600`` or ``1e5,25y``, or a range such as ``550:650:25``."""
    numbers: list[float] = []
    for part in text.split(","):
        if part.strip().startswith("00"):
            raise DataError(f"In {text!r}, a comma parts values. Write thousands without it, as in 100000.")
        if ":" not in part:
            numbers.append(units.parse(dimension, part))
            continue
        if part.count(":") != 2:
            raise DataError(f"{part!r} is not a range. Write first:last:step, such as 550:650:25.")
        first, last, step = part.split(":")
        unit = next((found for end in (last, first, step) if (found := end.lstrip("0123456789.e+- "))), "")
        low, high, one, zero = (
            units.parse(dimension, end if end.lstrip("0123456789.e+- ") else end + unit)
            for end in (first, last, step, "0" + step.lstrip("0123456789.e+- "))
        )
        if not (one > zero and 0 <= (high - low) / (one - zero) <= 1000):
            raise DataError(f"The range {part!r} must rise, in at most 1,000 steps.")
        numbers += [low + i * (one - zero) for i in range(int((high - low) / (one - zero) + 1e-9) + 1)]
    return numbers


def show(findings: "Findings", units: Units, *, as_json: bool, sections: int | None = 1) -> None:
    """Print the JSON, or the first sections: the short answer."""
    from creeplife.output.plain import json_text
    from creeplife.output.terminal import terminal_text

    if as_json:
        print(json_text(findings.to_dict(), units), end="")
    else:
        print(terminal_text(findings.sections(units)[:sections], units))


def tell(message: str) -> None:
    """A remark that is no result."""
    from creeplife.output.terminal import printable

    print(printable(message), file=sys.stderr)


@contextmanager
def progress_bar() -> Iterator[Callable[[float, str], None]]:
    """Gives a function of (share done, what is being done). The bar shows on a terminal only."""
    if not sys.stderr.isatty():
        yield lambda _share, _label: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns: list[Any] = [BarColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)]
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=1)
        yield lambda share, label: bar.update(task, completed=share, description=label)
