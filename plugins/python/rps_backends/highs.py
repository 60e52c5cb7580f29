"""HiGHS, through highspy. It keeps its model and its basis from one solve to the next."""

import functools
import logging
import math
import re
from collections.abc import Sequence

import highspy
import numpy as np
from highspy.highs import HighsCallbackEvent

from . import VERSION, checks
from .driver import Claim, Driver, Job, Outcome
from .protocol import backend_pb2 as pb
from .protocol.model import Model
from .protocol.service import Backend
from .search import Search

Status = highspy.HighsModelStatus
OUTCOMES = {
    Status.kOptimal: Outcome.OPTIMAL,
    Status.kInfeasible: Outcome.INFEASIBLE,
    Status.kUnbounded: Outcome.NO_OPTIMUM,
    Status.kUnboundedOrInfeasible: Outcome.NO_OPTIMUM,
    Status.kTimeLimit: Outcome.LIMIT,
    Status.kIterationLimit: Outcome.LIMIT,
    Status.kSolutionLimit: Outcome.LIMIT,
    Status.kObjectiveTarget: Outcome.LIMIT,
    Status.kInterrupt: Outcome.LIMIT,
}
STEERING = re.compile(
    r"""
    time_limit | mip_(rel|abs)_gap | mip_max_\w+ | (simplex|ipm)_iteration_limit
    | threads | parallel | random_seed | presolve | presolve_rule_off
    | mip_heuristic_\w+ | mip_detect_symmetry | mip_allow_\w+ | mip_pscost_minreliable
    | mip_(lp|pool)_age_limit | mip_pool_soft_limit | simplex_\w*strategy | simplex_update_limit
    """,
    re.VERBOSE,
)
CAREFUL = {"presolve": "off", "mip_feasibility_tolerance": "1e-9", "primal_feasibility_tolerance": "1e-9"}


def load() -> Backend:
    claims = pb.Capabilities(
        continuous=True,
        integer=True,
        duals=True,
        start=True,
        incremental=True,
        progress=True,
        threads=True,
        seed=True,
    )
    version = f"{VERSION} (HiGHS {highspy.Highs().version()})"
    info = pb.Info(name="highs-lib", version=version, tested="HiGHS 1.16.1", capabilities=claims)
    return Backend(info, functools.partial(Search, Driver(info.name, run, STEERING)))


def run(job: Job) -> Claim:
    # Taken out while it is edited, so that a failure leaves no half-edited copy behind.
    mirror = job.model.kept if isinstance(job.model.kept, Mirror) else Mirror()
    job.model.kept = None
    highs = mirror.highs
    _configure(highs, job)
    mirror.catch_up(job.model, job.cost_factor)
    job.model.kept = mirror

    if job.careful:
        highs.clearSolver()
    if job.start:
        highs.setSolution(len(job.start), np.arange(len(job.start), dtype=np.int32), np.array(job.start))
    if job.folder:
        highs.writeModel(str(job.folder / "model.mps"))
    _subscribe(highs, job)
    try:
        highs.run()
    finally:
        highs.clearCallbacks()
    return _claim(highs, job)


def _configure(highs: highspy.Highs, job: Job) -> None:
    debugging = logging.root.isEnabledFor(logging.DEBUG)
    highs.resetOptions()
    settings = {
        "log_to_console": str(debugging).lower(),
        "output_flag": str(debugging or job.folder is not None).lower(),
        "log_file": str(job.folder / "highs.log") if job.folder else "",
        "mip_rel_gap": "0",  # by default, points within 0.01% are called optimal
        "mip_abs_gap": "0",
        "random_seed": str(job.seed),
        "threads": str(job.threads),
    }
    if job.integer and math.isfinite(job.seconds):
        # Its heuristics watch this limit, but ask no callback whether to stop.
        settings["time_limit"] = str(job.seconds)
    for key, value in (settings | dict(job.options) | (CAREFUL if job.careful else {})).items():
        if highs.setOptionValue(key, value) == highspy.HighsStatus.kError:
            raise ValueError(f"HiGHS does not accept {key}={value}")


def _subscribe(highs: highspy.Highs, job: Job) -> None:
    def poll(event: HighsCallbackEvent) -> None:
        event.interrupt(job.stopped())

    if job.integer:
        highs.cbMipInterrupt.subscribe(poll)
        highs.cbMipInterrupt.subscribe(lambda event: job.on_bound(event.data_out.mip_dual_bound))
        highs.cbMipImprovingSolution.subscribe(
            lambda event: job.on_point(event.data_out.mip_solution.tolist())
        )
    else:
        highs.cbSimplexInterrupt.subscribe(poll)
        highs.cbIpmInterrupt.subscribe(poll)


def _claim(highs: highspy.Highs, job: Job) -> Claim:
    status = highs.getModelStatus()
    claim = Claim(OUTCOMES.get(status, Outcome.TROUBLE), highs.modelStatusToString(status))
    info = highs.getInfo()
    solution = highs.getSolution()
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        claim.values = solution.col_value
    if job.integer:
        claim.bound = info.mip_dual_bound
    elif claim.outcome == Outcome.OPTIMAL:
        claim.bound = info.objective_function_value
        claim.duals = solution.row_dual
    return claim


class Mirror:
    """HiGHS's copy of a session's model."""

    def __init__(self) -> None:
        self.highs = highspy.Highs()
        self._cost_factor = 1.0

    def catch_up(self, model: Model, cost_factor: float) -> None:
        """Makes the edits since the last call."""
        columns = self.highs.getNumCol()
        rows = self.highs.getNumRow()
        edited_columns = sorted(j for j in model.edited_columns if j < columns)
        if cost_factor != self._cost_factor:
            edited_columns = list(range(columns))
        edited_rows = sorted(i for i in model.edited_rows if i < rows)
        self._cost_factor = cost_factor
        self._change(model, edited_columns, edited_rows)
        self._add_columns(model, columns, edited_rows)
        self._add_rows(model, rows)
        model.edited_columns.clear()
        model.edited_rows.clear()

    def _change(self, model: Model, columns: Sequence[int], rows: Sequence[int]) -> None:
        if columns:
            edited = [model.columns[j] for j in columns]
            indices = np.array(columns, dtype=np.int32)
            costs = [self._cost_factor * c.cost for c in edited]
            lower = [c.lower for c in edited]
            upper = [c.upper for c in edited]
            _must(self.highs.changeColsCost(len(edited), indices, np.array(costs)))
            _must(self.highs.changeColsBounds(len(edited), indices, np.array(lower), np.array(upper)))
        for i in rows:
            _must(self.highs.changeRowBounds(i, model.rows[i].lower, model.rows[i].upper))

    def _add_columns(self, model: Model, first: int, edited_rows: Sequence[int]) -> None:
        """Adds the columns from `first` on, with their terms in the rows that HiGHS has."""
        added = model.columns[first:]
        if not added:
            return
        edited = [model.rows[i] for i in edited_rows]
        columns, coefficients = checks.terms(edited)
        rows = np.repeat(np.array(edited_rows, dtype=np.int32), [len(r.columns) for r in edited])
        new = np.flatnonzero(columns >= first)
        new = new[np.argsort(columns[new], kind="stable")]
        indices = np.arange(first, len(model.columns), dtype=np.int32)
        starts = np.searchsorted(columns[new], indices).astype(np.int32)
        costs = np.array([self._cost_factor * c.cost for c in added])
        lower = np.array([c.lower for c in added])
        upper = np.array([c.upper for c in added])
        _must(
            self.highs.addCols(
                len(added), costs, lower, upper, len(new), starts, rows[new], coefficients[new]
            )
        )
        kinds = np.array([c.integer for c in added], dtype=np.uint8)
        if kinds.any():
            _must(self.highs.changeColsIntegrality(len(added), indices, kinds))

    def _add_rows(self, model: Model, first: int) -> None:
        added = model.rows[first:]
        if not added:
            return
        columns, coefficients = checks.terms(added)
        starts = np.cumsum([0] + [len(r.columns) for r in added[:-1]], dtype=np.int32)
        lower = np.array([r.lower for r in added])
        upper = np.array([r.upper for r in added])
        _must(self.highs.addRows(len(added), lower, upper, len(columns), starts, columns, coefficients))


def _must(status: highspy.HighsStatus) -> None:
    if status == highspy.HighsStatus.kError:
        raise ValueError(
            "HiGHS refused the model, perhaps for a huge number; --log-level debug shows its reason"
        )
