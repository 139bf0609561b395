"""The record: the data used, what was set aside, and the settings."""

from dataclasses import asdict

from creeplife.assessment.result import Results
from creeplife.assessment.summary import counted
from creeplife.data.describe import reading_blocks
from creeplife.findings import Block, Cell, Column, Section, Table
from creeplife.units import Units
from creeplife.version import __version__


def data(results: Results) -> Section:
    tests = results.tests
    columns = (tests.row, tests.heat, tests.temperature_c, tests.stress_mpa, tests.time_h, tests.ruptured)
    rows = [
        [*row[:-1], "broke" if row[-1] else "unbroken"]
        for row in zip(*(c.tolist() for c in columns), strict=True)
    ]
    blocks: list[Block] = [
        f"From {tests.reading.source}: {counted(tests)}.",
        *reading_blocks(tests.reading),
        Table(
            "Tests",
            [
                Column("Row"),
                Column("Heat"),
                Column("Temperature", "temperature"),
                Column("Stress", "stress", None),
                Column("Time", "time", None),
                Column("Outcome"),
            ],
            rows,
        ),
    ]
    if results.tensile is not None:
        blocks += [f"From {results.tensile.reading.source}: {len(results.tensile)} tensile tests."]
        blocks += reading_blocks(results.tensile.reading)
    return Section("Data", blocks)


def settings(results: Results, units: Units) -> Section:
    chosen = results.settings
    rows: list[list[Cell]] = [
        ["creeplife version", __version__],
        ["SHA-256 digest of the tests", results.tests.digest],
        ["Reliability of the lower bound", f"{chosen.reliability:g}"],
        ["Heat", chosen.heat or "none named"],
        ["Target", f"{units.temperature(chosen.target_temperature_c)}, {units.time(chosen.target_time_h)}"],
    ]
    thresholds = ", ".join(f"{name} = {value:g}" for name, value in asdict(chosen.thresholds).items())
    blocks: list[Block] = [
        Table("Settings", [Column("Setting"), Column("Value")], [*rows, ["Thresholds", thresholds]])
    ]
    return Section("Settings", [*blocks, *results.model._curve.notes])
