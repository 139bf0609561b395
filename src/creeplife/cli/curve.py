"""`creeplife curve`: a model from a published curve."""

import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from creeplife.cli.reading import with_read_options
from creeplife.cli.shared import AsJson, UnitsName, show, tell
from creeplife.cli.spans import span
from creeplife.data.options import ReadOptions
from creeplife.errors import DataError
from creeplife.files import write_files
from creeplife.units import Units, units_named

if TYPE_CHECKING:
    from creeplife.model.model import Model

curve = typer.Typer(no_args_is_help=True, help="Make a model from a published curve or table, without tests.")


def _option(metavar: str, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text)


Output = Annotated[Path | None, _option("FILE", "Write the model here.", "--output", "-o")]
StressUnit = Annotated[str, _option("UNIT", "The stress unit of the constants: MPa, ksi, psi.")]
TemperatureUnit = Annotated[
    str, _option("SCALE", "The absolute temperature in the source: K, R, C+273, F+460.")
]
Scatter = Annotated[float | None, _option("X", "Bound: the standard deviation of lg life.")]
LifeFactor = Annotated[float | None, _option("X", "Bound: minimum life over mean life.")]
StrengthFactor = Annotated[float | None, _option("X", "Bound: minimum strength over mean strength.")]
MinimumReliability = Annotated[float, _option("R", "The reliability that a minimum stands for.")]
ValidRange = Annotated[str | None, _option("LOW:HIGH", "Beyond this, answers warn of extrapolation.")]
LongestTime = Annotated[str | None, _option("TIME", "The longest life that the source covers.")]

_BOUNDS = ("scatter_lg", "minimum_life_factor", "minimum_strength_factor", "minimum_reliability")


@curve.command()
def larson_miller(
    coefficients: Annotated[str, _option("A0,A1,...", "The polynomial, lowest power first.")],
    c: Annotated[float, _option("C", "The constant in P = T (lg t + C), with t in hours.", "--c")],
    stress_unit: StressUnit,
    temperature_unit: TemperatureUnit,
    output: Output = None,
    gives: Annotated[str, _option("parameter|stress", "The polynomial gives P, or lg stress.")] = "parameter",
    parameter_scale: Annotated[float, _option("X", "1000 where P is published in thousands.")] = 1,
    minimum_c: Annotated[float | None, _option("C", "Bound: the C of the minimum curve.")] = None,
    scatter_lg: Scatter = None,
    minimum_life_factor: LifeFactor = None,
    minimum_strength_factor: StrengthFactor = None,
    minimum_reliability: MinimumReliability = 0.95,
    valid_temperature: ValidRange = None,
    valid_stress: ValidRange = None,
    longest_time: LongestTime = None,
    units: UnitsName = "si",
    as_json: AsJson = False,
) -> None:
    """From Larson-Miller constants, in the units they were published in."""
    flags = dict(locals())
    from creeplife.model.published import from_larson_miller

    model = from_larson_miller(
        coefficients=_numbers("--coefficients", coefficients),
        c=c,
        stress_unit=stress_unit,
        temperature_unit=temperature_unit,
        gives=gives,
        parameter_scale=parameter_scale,
        minimum_c=minimum_c,
        **_bound_and_range(flags),
    )
    _finish(model, flags)


@curve.command()
def omega(
    a: Annotated[str, _option("A0,...,A4", "The constants of the initial strain rate, per hour.", "--a")],
    b: Annotated[str, _option("B0,...,B4", "The constants of Omega.", "--b")],
    stress_unit: StressUnit,
    temperature_unit: TemperatureUnit,
    output: Output = None,
    scatter_lg: Scatter = None,
    minimum_life_factor: LifeFactor = None,
    minimum_strength_factor: StrengthFactor = None,
    minimum_reliability: MinimumReliability = 0.95,
    valid_temperature: ValidRange = None,
    valid_stress: ValidRange = None,
    longest_time: LongestTime = None,
    units: UnitsName = "si",
    as_json: AsJson = False,
) -> None:
    """From Omega constants: the uniaxial life 1/(e0 Omega)."""
    flags = dict(locals())
    from creeplife.model.published import from_omega

    model = from_omega(
        a=_numbers("--a", a),
        b=_numbers("--b", b),
        stress_unit=stress_unit,
        temperature_unit=temperature_unit,
        **_bound_and_range(flags),
    )
    _finish(model, flags)


@curve.command()
def power_law(
    n: Annotated[float, _option("N", "The stress exponent.", "--n")],
    temperature: Annotated[str | None, _option("VALUE", "One point of the curve: its temperature,")] = None,
    stress: Annotated[str | None, _option("VALUE", "its stress")] = None,
    time: Annotated[str | None, _option("VALUE", "and its life.")] = None,
    q_kj_per_mol: Annotated[float | None, _option("Q", "Without it, one temperature only.")] = None,
    a: Annotated[float | None, _option("A", "Instead of a point: the factor A, for hours.", "--a")] = None,
    stress_unit: Annotated[str | None, _option("UNIT", "The stress unit that A is for.")] = None,
    output: Output = None,
    scatter_lg: Scatter = None,
    minimum_life_factor: LifeFactor = None,
    minimum_strength_factor: StrengthFactor = None,
    minimum_reliability: MinimumReliability = 0.95,
    valid_temperature: ValidRange = None,
    valid_stress: ValidRange = None,
    longest_time: LongestTime = None,
    units: UnitsName = "si",
    as_json: AsJson = False,
) -> None:
    """From a power law: t = A stress^-n exp(Q/RT)."""
    flags, typed = dict(locals()), units_named(units)
    from creeplife.model.published import from_power_law

    model = from_power_law(
        n=n,
        temperature_c=_value(typed, "temperature", temperature),
        stress_mpa=_value(typed, "stress", stress),
        time_h=_value(typed, "time", time),
        q_kj_per_mol=q_kj_per_mol,
        a=a,
        stress_unit=stress_unit,
        **_bound_and_range(flags),
    )
    _finish(model, flags)


@curve.command()
@with_read_options
def table(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Mean strengths by temperature and time.")],
    read: ReadOptions,
    output: Output = None,
    minimum: Annotated[Path | None, _option("FILE", "Bound: a like table of minimum strengths.")] = None,
    scatter_lg: Scatter = None,
    minimum_life_factor: LifeFactor = None,
    minimum_strength_factor: StrengthFactor = None,
    minimum_reliability: MinimumReliability = 0.95,
    units: UnitsName = "si",
    as_json: AsJson = False,
) -> None:
    """From a table of rupture strengths."""
    flags = dict(locals())
    from creeplife.model.published import from_strength_table

    model = from_strength_table(file, minimum=minimum, **{name: flags[name] for name in _BOUNDS}, **read)
    _finish(model, flags, file, minimum)


def _value(units: Units, dimension: str, text: str | None) -> float | None:
    return None if text is None else units.parse(dimension, text)


def _numbers(flag: str, text: str) -> list[float]:
    parts = re.split(r"\s*,\s*|\s+", text.strip().replace("−", "-"))
    try:
        numbers = [float(part) for part in parts]
    except ValueError:
        numbers = [math.nan]
    # A part such as the 000 of 26,000 comes from a thousands separator.
    if not all(map(math.isfinite, numbers)) or any(re.match(r"0\d", part) for part in parts):
        raise DataError(f"{flag} takes numbers parted by commas, with none inside a number, not {text!r}.")
    return numbers


def _bound_and_range(flags: dict[str, Any]) -> dict[str, Any]:
    units = units_named(flags["units"])
    return {name: flags[name] for name in _BOUNDS} | {
        "valid_temperature_c": span(units, "temperature", flags["valid_temperature"]),
        "valid_stress_mpa": span(units, "stress", flags["valid_stress"]),
        "longest_time_h": _value(units, "time", flags["longest_time"]),
    }


def _finish(model: "Model", flags: dict[str, Any], *inputs: Path | None) -> None:
    from creeplife.output.check_values import CheckValues

    units, output = units_named(flags["units"]), flags["output"]
    if output is not None:
        write_files({output: model._text()}, inputs=inputs)
    show(CheckValues(model, flags["minimum_reliability"], units), units, as_json=flags["as_json"])
    tell("Add -o model.json to keep this model." if output is None else f"Wrote {output}.")
