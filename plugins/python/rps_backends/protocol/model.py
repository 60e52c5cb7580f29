"""A session's model, as the protocol's edits build it."""

import math
from array import array
from collections.abc import Sequence
from dataclasses import dataclass, field

from . import backend_pb2 as pb


@dataclass(slots=True)
class Column:
    name: str
    cost: float
    lower: float
    upper: float
    integer: bool


@dataclass(slots=True)
class Row:
    name: str
    lower: float
    upper: float
    columns: "array[int]" = field(default_factory=lambda: array("I"))
    coefficients: "array[float]" = field(default_factory=lambda: array("d"))


@dataclass
class Model:
    maximize: bool = False
    offset: float = 0.0
    columns: list[Column] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    # The rest is for a solver that reuses its work. It may keep anything in `kept` until the
    # session ends, and clears the sets once it has caught up with the edits.
    kept: object = None
    edited_columns: set[int] = field(default_factory=set)
    edited_rows: set[int] = field(default_factory=set)

    def apply(self, edit: pb.Edit) -> None:
        """Makes the edit. Raises IndexError or ValueError if it is malformed."""
        c, r = edit.columns, edit.rows
        self.columns += (
            Column(*each) for each in zip(c.name, c.cost, c.lower, c.upper, c.integer, strict=True)
        )
        self.rows += (Row(*each) for each in zip(r.name, r.lower, r.upper, strict=True))
        self._add_terms(edit.terms)
        for j, cost in zip(edit.costs.column, edit.costs.cost, strict=True):
            self.columns[j].cost = cost
        _set_bounds(self.columns, edit.column_bounds)
        _set_bounds(self.rows, edit.row_bounds)
        self.edited_columns.update(edit.costs.column, edit.column_bounds.index)
        self.edited_rows.update(edit.terms.row, edit.row_bounds.index)

    def objective(self, values: Sequence[float]) -> float:
        return self.offset + math.fsum(c.cost * x for c, x in zip(self.columns, values, strict=True))

    def _add_terms(self, terms: pb.Terms) -> None:
        columns, coefficients = array("I", terms.column), array("d", terms.coefficient)
        begin = 0
        for i, count in zip(terms.row, terms.count, strict=True):
            self.rows[i].columns += columns[begin : begin + count]
            self.rows[i].coefficients += coefficients[begin : begin + count]
            begin += count


def _set_bounds(items: Sequence[Column | Row], bounds: pb.Bounds) -> None:
    for index, lower, upper in zip(bounds.index, bounds.lower, bounds.upper, strict=True):
        items[index].lower, items[index].upper = lower, upper
