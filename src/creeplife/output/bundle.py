"""The three files that every analysis can be written as."""

from collections.abc import Iterable
from pathlib import Path

from creeplife.files import PathLike, write_files
from creeplife.findings import Findings
from creeplife.output.plain import json_text
from creeplife.output.report import report_html
from creeplife.output.workbook import workbook_bytes
from creeplife.units import SI, Units


def bundle(findings: Findings, title: str, units: Units = SI) -> dict[str, bytes]:
    """report.html, tables.xlsx and results.json by name."""
    sections = findings.sections(units)
    return {
        "report.html": report_html(title, sections, units).encode(),
        "tables.xlsx": workbook_bytes(sections, units),
        "results.json": json_text(findings.to_dict(), units).encode(),
    }


def write_bundle(
    files: dict[str, bytes], folder: PathLike, *, inputs: Iterable[PathLike | None] = ()
) -> None:
    write_files({Path(folder) / name: content for name, content in files.items()}, inputs=inputs)
