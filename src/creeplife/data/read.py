"""Reading rupture tests and tensile tests from tables with the plain column names."""

from pathlib import Path
from typing import Any

import numpy as np

from creeplife.data.reading import Reading
from creeplife.data.tests import UNNAMED_HEAT, RuptureTests, TensileTests


def _columns(source: Any) -> dict[str, Any]:
    if isinstance(source, str | Path):
        import polars as pl

        source = pl.read_csv(source, infer_schema_length=None)
    table = {name: np.asarray(source[name]) for name in getattr(source, "columns", source)}
    count = len(table["temperature_C"])
    shared = {
        "heat": np.asarray(table.get("heat", [UNNAMED_HEAT] * count), dtype=str),
        "temperature_c": table["temperature_C"].astype(float),
        "row": np.arange(count) + 2,
        "reading": Reading(),
    }
    return table | {"shared": shared, "missing": np.full(count, np.nan)}


def read_tests(source: Any) -> RuptureTests:
    if isinstance(source, RuptureTests):
        return source
    table = _columns(source)
    return RuptureTests(
        **table["shared"],
        stress_mpa=table["stress_MPa"].astype(float),
        time_h=table["time_h"].astype(float),
        ruptured=table.get("ruptured", table["missing"]).astype(bool),
        min_creep_rate_pct_per_h=table.get("min_creep_rate_pct_per_h", table["missing"]).astype(float),
    )


def read_tensile(source: Any) -> TensileTests:
    if isinstance(source, TensileTests):
        return source
    table = _columns(source)
    return TensileTests(
        **table["shared"],
        yield_strength_mpa=table.get("yield_strength_MPa", table["missing"]).astype(float),
        tensile_strength_mpa=table.get("tensile_strength_MPa", table["missing"]).astype(float),
    )
