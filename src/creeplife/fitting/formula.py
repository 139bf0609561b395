"""A curve's equation, for people and for spreadsheets."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Constant:
    name: str
    value: float
    unit: str = ""


@dataclass(frozen=True)
class Formula:
    """`steps` are (name, spreadsheet expression); the last gives lg life in hours.

    An expression refers to ``{T}`` (kelvin), ``{s}`` (MPa) and earlier steps by their names in braces.
    """

    equation: str
    constants: tuple[Constant, ...]
    steps: tuple[tuple[str, str], ...]


def number(value: float) -> str:
    """A constant as spreadsheet text, safe after any operator."""
    return f"({value:.15g})" if value < 0 else f"{value:.15g}"


def weighted_sum(weights: Iterable[float], terms: Iterable[str]) -> str:
    """``w0*term0+w1*term1...``, where a term is a product or quotient, or starts with ``1``."""
    parts = [
        f"{weight:+.15g}" + (term[1:] if term == "1" or term.startswith("1/") else f"*{term}")
        for weight, term in zip(weights, terms, strict=True)
        if weight
    ]
    return "".join(parts).removeprefix("+") or "0"
