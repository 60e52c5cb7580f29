"""SCIP, through PySCIPOpt."""

import functools
import logging
import math
import re
from collections.abc import Sequence

import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Constraint, ExprCons, Variable, quicksum
from pyscipopt.scip import Event

from . import VERSION
from .driver import Claim, Driver, Job, Outcome
from .protocol import backend_pb2 as pb
from .protocol.service import Backend
from .search import Search

OUTCOMES = {
    "optimal": Outcome.OPTIMAL,
    "infeasible": Outcome.INFEASIBLE,
    "unbounded": Outcome.NO_OPTIMUM,
    "inforunbd": Outcome.NO_OPTIMUM,
    "unknown": Outcome.TROUBLE,
}
STEERING = re.compile(
    r"""
    (limits|heuristics|branching|nodeselection|randomization|display)/.+
    | (separating|presolving|propagating)/(\w+/)?(freq|priority|max\w*(rounds|cuts|restarts)\w*)
    | conflict/enable | lp/(initalgorithm|resolvealgorithm|pricing) | misc/usesymmetry
    """,
    re.VERBOSE,
)
# The events at which a solve may be stopped.
POLLED = [SCIP_EVENTTYPE.PRESOLVEROUND, SCIP_EVENTTYPE.LPSOLVED, SCIP_EVENTTYPE.NODESOLVED]


def load() -> Backend:
    claims = pb.Capabilities(continuous=True, integer=True, duals=True, start=True, progress=True, seed=True)
    version = f"{VERSION} (SCIP {pyscipopt.Model().version()})"
    info = pb.Info(name="scip", version=version, tested="SCIP 10.0", capabilities=claims)
    return Backend(info, functools.partial(Search, Driver(info.name, run, STEERING)))


def run(job: Job) -> Claim:
    scip = pyscipopt.Model()
    try:
        _configure(scip, job)
        variables = [
            scip.addVar(vtype="I" if c.integer else "C", lb=c.lower, ub=c.upper, obj=job.cost_factor * c.cost)
            for c in job.model.columns
        ]
        constraints = _add_rows(scip, job, variables)
        if job.stopped():
            return Claim(Outcome.LIMIT, "userinterrupt")
        if job.start:
            start = scip.createSol()
            for variable, value in zip(variables, job.start, strict=True):
                scip.setSolVal(start, variable, value)
            scip.addSol(start)
        if job.folder:
            scip.writeProblem(str(job.folder / "model.mps"), verbose=False)
        _subscribe(scip, job, variables)
        scip.optimizeNogil()
        return _claim(scip, job, variables, constraints)
    finally:
        # The event handlers refer back to the model, which would else wait for the garbage collector.
        scip.freeProb()


def _configure(scip: pyscipopt.Model, job: Job) -> None:
    scip.hideOutput(not logging.root.isEnabledFor(logging.DEBUG))
    if job.folder:
        scip.setLogfile(str(job.folder / "scip.log"))
    scip.setParam("misc/catchctrlc", False)
    scip.setParam("randomization/randomseedshift", job.seed)
    scip.setParam("limits/time", min(job.seconds, scip.infinity()))
    for key, value in job.options.items():
        try:
            kind = type(scip.getParam(key))
            scip.setParam(key, {"true": True, "false": False}[value.lower()] if kind is bool else kind(value))
        except (LookupError, TypeError, ValueError) as error:
            raise ValueError(f"SCIP does not accept {key}={value}") from error
    if job.careful:
        scip.setParam("numerics/feastol", 1e-9)
    if job.careful or not job.integer:
        scip.setPresolve(SCIP_PARAMSETTING.OFF)
    if not job.integer:
        # The duals are those of the rows only if the LP solver gets the rows as they are.
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)
        scip.disablePropagation()


def _add_rows(scip: pyscipopt.Model, job: Job, variables: Sequence[Variable]) -> list[Constraint | None]:
    """Returns each row's constraint, or None for a row that limits nothing."""
    # SCIP turns a row of one term into a bound, which has no dual. This gives it a second term.
    zero = scip.addVar(lb=0, ub=0)
    constraints: list[Constraint | None] = []
    for row in job.model.rows:
        if job.stopped():
            break
        if not row.columns or (math.isinf(row.lower) and math.isinf(row.upper)):
            constraints.append(None)
            continue
        total = quicksum(a * variables[j] for j, a in zip(row.columns, row.coefficients, strict=True))
        if not job.integer:
            total += zero
        lower = None if math.isinf(row.lower) else row.lower
        upper = None if math.isinf(row.upper) else row.upper
        constraints.append(scip.addCons(ExprCons(total, lower, upper)))
    return constraints


def _subscribe(scip: pyscipopt.Model, job: Job, variables: Sequence[Variable]) -> None:
    def poll(_model: pyscipopt.Model, event: Event) -> None:
        if job.integer and event.getType() != SCIP_EVENTTYPE.PRESOLVEROUND:
            job.on_bound(_bound(scip))
        if job.stopped():
            scip.interruptSolve()

    def found(_model: pyscipopt.Model, _event: Event) -> None:
        job.on_point(_best_point(scip, variables))

    scip.attachEventHandlerCallback(poll, POLLED, name="poll")
    if job.integer:
        scip.attachEventHandlerCallback(found, [SCIP_EVENTTYPE.BESTSOLFOUND], name="found")


def _claim(
    scip: pyscipopt.Model, job: Job, variables: Sequence[Variable], constraints: Sequence[Constraint | None]
) -> Claim:
    status = scip.getStatus()
    claim = Claim(OUTCOMES.get(status, Outcome.LIMIT), status, bound=_bound(scip))
    # The point of an unbounded model may have infinite values.
    if scip.getNSols() > 0 and claim.outcome != Outcome.NO_OPTIMUM:
        claim.values = _best_point(scip, variables)
    if claim.outcome == Outcome.OPTIMAL and not job.integer:
        claim.duals = [0.0 if c is None else scip.getDualsolLinear(c) for c in constraints]
    return claim


def _best_point(scip: pyscipopt.Model, variables: Sequence[Variable]) -> list[float]:
    solution = scip.getBestSol()
    return [scip.getSolVal(solution, variable) for variable in variables]


def _bound(scip: pyscipopt.Model) -> float:
    bound: float = scip.getDualbound()
    return -math.inf if scip.isInfinity(abs(bound)) else bound
