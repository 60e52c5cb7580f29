"""Writes a model in CP-SAT's terms: bounded integers, and whole coefficients.

Rows are only ever widened, and by less than rpsctl's tolerance. So no point is lost,
which keeps proofs true, and every point found passes rpsctl's check.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction

# The layer under cp_model. It takes whole rows at once, and starts without importing pandas.
from ortools.sat.python import cp_model_helper as sat

from rps_cpsat.protocol.model import Column, Model, Row
from rps_cpsat.scaling import ROUNDING, Scaled, UnrepresentableError, allowance, scale

# Beyond this, the protocol's doubles cannot carry every whole number.
LARGEST_VALUE = 2**53


class InfeasibleError(Exception):
    """Some range holds no whole number, which CP-SAT would call an invalid model."""


class StoppedError(Exception):
    """The solve was stopped before the translation was complete."""


class Translation:
    """A model for CP-SAT, always a minimisation, and the way back from its bounds."""

    def __init__(self, model: Model, stopped: Callable[[], bool]) -> None:
        self.proto = sat.CpModelProto()
        self._model = model
        self._sense = -1 if model.maximize else 1
        self._domains = [_domain(j, column) for j, column in enumerate(model.columns)]
        # A size of at least 1 keeps each coefficient itself within the limit on sums.
        self._sizes = [max(1, -lower, upper) for lower, upper in self._domains]

        for lower, upper in self._domains:
            if lower > upper:
                raise InfeasibleError
            self.proto.variables.add().domain.extend((lower, upper))
        for i, row in enumerate(model.rows):
            if stopped():
                raise StoppedError
            self._add_row(i, row)
        self._objective = self._set_objective()

    def hint(self, start: Sequence[float]) -> None:
        """Offers a start. CP-SAT takes a feasible one as its first solution."""
        if len(start) == len(self._domains) and all(
            lower - 0.5 < x < upper + 0.5 for x, (lower, upper) in zip(start, self._domains, strict=True)
        ):
            self.proto.solution_hint.vars.extend(range(len(start)))
            self.proto.solution_hint.values.extend([round(x) for x in start])

    def bound(self, inner: float) -> float:
        """Turns a bound on CP-SAT's objective into one on the model's."""
        unscaled = float(Fraction(inner) / self._objective.scale) - self._objective.error
        return self._model.offset + self._sense * unscaled

    def _add_row(self, i: int, row: Row) -> None:
        if row.lower == -math.inf and row.upper == math.inf:
            return
        scaled = self._scale(_label("row", i, row.name), row.columns, row.coefficients)
        lower = -_ceiling(-row.lower, row, scaled)
        upper = _ceiling(row.upper, row, scaled)
        if lower > upper:
            raise InfeasibleError
        linear = self.proto.constraints.add().linear
        linear.vars.extend(row.columns)
        linear.coeffs.extend(scaled.coefficients)
        linear.domain.extend((lower, upper))

    def _set_objective(self) -> Scaled:
        costed = [j for j, column in enumerate(self._model.columns) if column.cost]
        costs = [self._sense * self._model.columns[j].cost for j in costed]
        scaled = self._scale("the objective", costed, costs)
        if costed:
            self.proto.objective.vars.extend(costed)
            self.proto.objective.coeffs.extend(scaled.coefficients)
        return scaled

    def _scale(self, what: str, columns: Sequence[int], coefficients: Sequence[float]) -> Scaled:
        try:
            return scale(coefficients, [self._sizes[j] for j in columns])
        except UnrepresentableError as error:
            raise UnrepresentableError(f"{what} {error}") from None


def _ceiling(limit: float, row: Row, scaled: Scaled) -> int:
    """Returns the most that the scaled sum can be when the real one is at most `limit`."""
    if limit == math.inf:
        return scaled.reach
    if scaled.scale == 1 and not scaled.error and limit.is_integer():
        most = int(limit)
    else:
        most = math.floor(
            (Fraction(limit) + Fraction(scaled.error + allowance(row.coefficients))) * scaled.scale
        )
    return max(-scaled.reach - 1, min(most, scaled.reach))


def _domain(j: int, column: Column) -> tuple[int, int]:
    if not column.integer:
        fault = "is continuous"
    elif max(abs(column.lower), abs(column.upper)) > LARGEST_VALUE:
        fault = f"has the bounds [{column.lower:g}, {column.upper:g}]"
    else:
        return math.ceil(column.lower - ROUNDING), math.floor(column.upper + ROUNDING)
    raise UnrepresentableError(
        f"{_label('column', j, column.name)} {fault}, and CP-SAT takes only integer columns with bounds "
        "within ±2^53; use another backend, or --method ilp for a network"
    )


def _label(kind: str, index: int, name: str) -> str:
    return f"{kind} {index} ({name!r})" if name else f"{kind} {index}"
