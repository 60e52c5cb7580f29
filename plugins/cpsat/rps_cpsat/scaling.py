"""Turns real coefficients into whole ones, with a known error."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

# The most that rounding may move a sum: a tenth of rpsctl's feasibility tolerance.
# It shrinks in step for a sum whose coefficients are all below 1.
ROUNDING = 1e-7
# The largest sum allowed. CP-SAT needs headroom in its 64-bit integers.
LARGEST_SUM = 2**60
# Ratios of coefficients are tried as fractions with denominators up to this.
LARGEST_DENOMINATOR = 10**6


class UnrepresentableError(Exception):
    """CP-SAT cannot hold the model. The message says which part, and why."""


@dataclass(frozen=True, slots=True)
class Scaled:
    """A sum that, divided by `scale`, is within `error` of the real one at every point."""

    coefficients: list[int]
    scale: Fraction | int
    error: float
    # No point takes the scaled sum further than this from 0.
    reach: int


def allowance(coefficients: Sequence[float]) -> float:
    """Returns how far rounding may move a sum with these coefficients."""
    return ROUNDING * min(1.0, max(map(abs, coefficients), default=1.0))


def scale(coefficients: Sequence[float], sizes: Sequence[int]) -> Scaled:
    """Scales a sum whose k-th column is never further than sizes[k] from 0."""
    if all(map(float.is_integer, coefficients)):
        whole = list(map(int, coefficients))
        if (reach := _reach(whole, sizes)) <= LARGEST_SUM:
            return Scaled(whole, 1, 0.0, reach)

    # Sums are long, but have few distinct coefficients.
    weights: dict[float, int] = {}
    for c, size in zip(coefficients, sizes, strict=True):
        weights[c] = weights.get(c, 0) + size
    allowed = allowance(coefficients)
    for factor in _factors([Fraction(c) for c in weights if c], sum(sizes), allowed):
        rounded = {c: round(Fraction(c) * factor) for c in weights}
        error = sum(abs(Fraction(c) - rounded[c] / factor) * weight for c, weight in weights.items())
        whole = [rounded[c] for c in coefficients]
        if error <= allowed and (reach := _reach(whole, sizes)) <= LARGEST_SUM:
            return Scaled(whole, factor, float(error), reach)
    raise UnrepresentableError(
        "does not fit CP-SAT's 64-bit integers; round its coefficients, narrow its columns' bounds, "
        "or use another backend"
    )


def _factors(coefficients: list[Fraction], total_size: int, allowed: float) -> Iterator[Fraction]:
    """Yields a factor that suits simple ratios, and then one that is fine enough for anything."""
    smallest = min(map(abs, coefficients))
    common = 1
    for c in coefficients:
        common = math.lcm(common, (c / smallest).limit_denominator(LARGEST_DENOMINATOR).denominator)
        if common > LARGEST_SUM:
            break
    else:
        yield common / smallest
    yield Fraction(2) ** math.ceil(math.log2(max(total_size, 1) / allowed))


def _reach(coefficients: list[int], sizes: Sequence[int]) -> int:
    return sum(map(int.__mul__, map(abs, coefficients), sizes))
