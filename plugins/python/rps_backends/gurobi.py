"""Gurobi, through gurobipy. It finds its licence by itself, and its refusals go to the user as they are."""

import functools
import logging
import math
import re
from collections.abc import Sequence

import gurobipy as gp
from gurobipy import GRB

from . import VERSION
from .driver import Claim, Driver, Job, Outcome
from .protocol import backend_pb2 as pb
from .protocol.model import Row
from .protocol.service import Backend
from .search import Search

OUTCOMES = {
    GRB.OPTIMAL: Outcome.OPTIMAL,
    GRB.INFEASIBLE: Outcome.INFEASIBLE,
    GRB.UNBOUNDED: Outcome.NO_OPTIMUM,
    GRB.INF_OR_UNBD: Outcome.NO_OPTIMUM,
    GRB.NUMERIC: Outcome.TROUBLE,
    GRB.SUBOPTIMAL: Outcome.TROUBLE,
}
STATUS_NAMES = {getattr(GRB.Status, name): name for name in dir(GRB.Status) if name.isupper()}
STEERING = re.compile(
    r"""
    (Time|Work|Node|Solution|Iteration|BarIter|SoftMem)Limit | MIPGap(Abs)? | Threads | Seed
    | MIPFocus | Heuristics | NoRelHeur\w+ | RINS | ImproveStart\w+ | \w*Cuts | CutPasses
    | Presolve | PrePasses | Aggregate | Symmetry | VarBranch | BranchDir | NumericFocus | IntegralityFocus
    """,
    re.VERBOSE | re.IGNORECASE,
)
CAREFUL = {"Presolve": 0, "IntFeasTol": 1e-9, "FeasibilityTol": 1e-9, "IntegralityFocus": 1}


def load() -> Backend:
    try:
        _start_environment().dispose()
    except gp.GurobiError as error:
        return Backend.unavailable(
            "gurobi", str(error), "set GRB_LICENSE_FILE to the path of a valid licence"
        )
    claims = pb.Capabilities(
        continuous=True, integer=True, duals=True, start=True, progress=True, threads=True, seed=True
    )
    version = f"{VERSION} (Gurobi {'.'.join(map(str, gp.gurobi.version()))})"
    info = pb.Info(name="gurobi", version=version, tested="Gurobi 14.0.0", capabilities=claims)
    return Backend(info, functools.partial(Search, Driver(info.name, run, STEERING)))


def _start_environment() -> gp.Env:
    environment = gp.Env(empty=True)
    # Before the start, or the licence's banner would precede the handshake on standard output.
    environment.setParam("OutputFlag", 0)
    environment.start()
    return environment


def run(job: Job) -> Claim:
    # An environment checks out a licence, and serves one thread at a time. So each session keeps one.
    if not isinstance(job.model.kept, gp.Env):
        job.model.kept = _start_environment()
    with gp.Model(env=job.model.kept) as model:
        _configure(model, job)
        variables = [
            model.addVar(
                c.lower, c.upper, job.cost_factor * c.cost, GRB.INTEGER if c.integer else GRB.CONTINUOUS
            )
            for c in job.model.columns
        ]
        sides = [_add_row(model, row, variables) for row in job.model.rows]
        model.update()
        if job.start:
            model.setAttr("Start", variables, list(job.start))
        if job.folder:
            model.write(str(job.folder / "model.mps"))
        try:
            model.optimize(functools.partial(_callback, job, variables))
        except gp.GurobiError as error:
            # Off the main thread, optimize loses its message. presolve is refused too, with the reason.
            if error.errno in (GRB.Error.SIZE_LIMIT_EXCEEDED, GRB.Error.NO_LICENSE):
                model.presolve()
            raise
        return _claim(model, job, variables, sides)


def _configure(model: gp.Model, job: Job) -> None:
    debugging = logging.root.isEnabledFor(logging.DEBUG)
    model.Params.LogToConsole = debugging
    model.Params.OutputFlag = debugging or job.folder is not None
    if job.folder:
        model.Params.LogFile = str(job.folder / "gurobi.log")
    model.Params.MIPGap = 0  # by default, points within 0.01% are called optimal
    model.Params.MIPGapAbs = 0
    model.Params.Threads = job.threads
    model.Params.Seed = job.seed
    for key, text in job.options.items():
        # Gurobi would pass over an unknown name, and move a value into range.
        known = model.getParamInfo(key) if key.isalnum() else None
        try:
            if known is None:
                raise ValueError("it has no such parameter")
            name, kind, _, lowest, highest, _ = known
            value = kind(text)
            if kind is not str and not lowest <= value <= highest:
                raise ValueError(f"it runs from {lowest} to {highest}")
        except ValueError as error:
            raise ValueError(f"Gurobi does not accept {key}={text}: {error}") from error
        model.setParam(name, value)
    if job.careful:
        for key, value in CAREFUL.items():
            model.setParam(key, value)


def _add_row(model: gp.Model, row: Row, variables: Sequence[gp.Var]) -> list[gp.Constr]:
    """Adds a constraint for each side that the row has, or one for an equation."""
    total = gp.LinExpr(row.coefficients.tolist(), [variables[j] for j in row.columns])
    if row.lower == row.upper:
        return [model.addLConstr(total, GRB.EQUAL, row.lower)]
    sides = [(GRB.GREATER_EQUAL, row.lower), (GRB.LESS_EQUAL, row.upper)]
    return [model.addLConstr(total, sense, side) for sense, side in sides if math.isfinite(side)]


def _callback(job: Job, variables: list[gp.Var], model: gp.Model, where: int) -> None:
    if where == GRB.Callback.MIPSOL:
        job.on_point(model.cbGetSolution(variables))
    elif where == GRB.Callback.MIP:
        job.on_bound(_finite(model.cbGet(GRB.Callback.MIP_OBJBND)))
    if job.stopped():
        model.terminate()


def _claim(model: gp.Model, job: Job, variables: list[gp.Var], sides: Sequence[list[gp.Constr]]) -> Claim:
    claim = Claim(
        OUTCOMES.get(model.Status, Outcome.LIMIT), STATUS_NAMES.get(model.Status, str(model.Status))
    )
    if model.SolCount > 0:
        claim.values = model.getAttr("X", variables)
    if job.integer and claim.outcome in (Outcome.OPTIMAL, Outcome.LIMIT):
        # A solve that is stopped early has no such attribute.
        claim.bound = _finite(getattr(model, "ObjBound", -math.inf))
    elif claim.outcome == Outcome.OPTIMAL:
        claim.bound = model.ObjVal
        claim.duals = [sum(constraint.Pi for constraint in row) for row in sides]
    return claim


def _finite(bound: float) -> float:
    return bound if abs(bound) < GRB.INFINITY else -math.inf
