"""Arithmetic on a model that needs no solver."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from .protocol.model import Model, Row

# How far bounds may cross, or miss a whole number, by round-off alone.
ROUND_OFF = 1e-9
# Below this cost, the solvers' absolute tolerances begin to hide differences between points.
SMALL_COST = 1e-2
# How large scaling may make a cost.
LARGEST_SCALED_COST = 1e7
# The solvers drop a coefficient of this size or less.
TINY_COEFFICIENT = 1e-9


class Snapshot:
    """A model as it now stands, in arrays. The bounds are the columns' and then the rows'."""

    def __init__(self, model: Model) -> None:
        self._maximize = model.maximize
        self._costs = np.array([c.cost for c in model.columns])
        self._integer = np.array([c.integer for c in model.columns], dtype=bool)
        self._lower = np.array([c.lower for c in model.columns] + [r.lower for r in model.rows])
        self._upper = np.array([c.upper for c in model.columns] + [r.upper for r in model.rows])
        self._lengths = np.array([len(r.columns) for r in model.rows], dtype=np.intp)
        self._rows = np.repeat(np.arange(len(model.rows)), self._lengths)
        self._columns, self._coefficients = terms(model.rows)

    def has_integers(self) -> bool:
        return bool(self._integer.any())

    def cost(self, values: Sequence[float]) -> float:
        """Returns the point's objective, without the offset."""
        return math.fsum((self._costs * values).tolist())

    def rounded(self, values: Sequence[float]) -> list[float]:
        """Returns the point with whole numbers in its integer columns."""
        x = np.array(values)
        point: list[float] = (np.where(self._integer, np.round(x), x) + 0.0).tolist()
        return point

    def violation(self, values: Sequence[float]) -> float:
        """Returns the most by which the point breaks a bound or a row."""
        x = np.array(values)
        activities = np.bincount(self._rows, self._coefficients * x[self._columns], len(self._lengths))
        levels = np.concatenate([x, activities])
        return float(np.max(np.maximum(self._lower - levels, levels - self._upper), initial=0))

    def plainly_infeasible(self) -> bool:
        """Reports whether bounds cross or an empty row excludes 0. Solvers tend to stumble on both."""
        empty = len(self._costs) + np.flatnonzero(self._lengths == 0)
        excludes_zero = (self._lower[empty] > ROUND_OFF) | (self._upper[empty] < -ROUND_OFF)
        return bool(excludes_zero.any() or (self._lower > self._upper + ROUND_OFF).any())

    def loses_a_term(self) -> bool:
        """Reports whether a coefficient would be dropped, though its column is wide enough to count."""
        sizes = np.abs(self._coefficients)
        tiny = (sizes > 0) & (sizes <= TINY_COEFFICIENT)
        columns = self._columns[tiny]
        reach = np.maximum(-self._lower[columns], self._upper[columns])
        return bool((sizes[tiny] * reach > ROUND_OFF).any())

    def cost_factor(self) -> float:
        """Returns the factor that makes the model a minimisation with no small costs.

        It is a power of two, so scaling by it is exact.
        """
        sign = -1.0 if self._maximize else 1.0
        sizes = np.abs(self._costs[self._costs != 0])
        if not sizes.size or sizes.min() >= SMALL_COST:
            return sign
        wanted = math.ceil(-math.log2(sizes.min()))
        allowed = math.floor(math.log2(LARGEST_SCALED_COST) - math.log2(sizes.max()))
        return math.ldexp(sign, max(0, min(wanted, allowed, 127)))


def terms(rows: Sequence[Row]) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """Returns the columns and the coefficients of the rows, end to end."""
    columns = np.frombuffer(b"".join(r.columns for r in rows), dtype=np.int32)
    return columns, np.frombuffer(b"".join(r.coefficients for r in rows), dtype=np.float64)


def with_integers_fixed(model: Model, values: Sequence[float]) -> Model:
    """Returns the LP that is left when the integer columns take these values."""
    columns = [
        replace(c, lower=x, upper=x, integer=False) if c.integer else c
        for c, x in zip(model.columns, values, strict=True)
    ]
    return Model(model.maximize, model.offset, columns, model.rows)
