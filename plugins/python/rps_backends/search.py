"""One solve on any of the solvers. It believes only as much of their claims as passes its checks."""

import functools
import logging
import math
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from . import checks
from .driver import Claim, Driver, Job, Outcome
from .protocol import backend_pb2 as pb
from .protocol.model import Model
from .protocol.service import Report

# Every solver takes a seed below this.
SEEDS = 2_000_000_000
# rpsctl accepts a point that breaks no row or bound by more than TOLERANCE. One that needs more
# than EXACT may owe its objective to the tolerance, as in 36.249999 for 36.25.
TOLERANCE = 1e-6
EXACT = 1e-8
# A bound meets a scaled objective within ABSOLUTE_GAP + RELATIVE_GAP * |objective|.
ABSOLUTE_GAP = 5e-6
RELATIVE_GAP = 1e-9


class Search:
    """A solve that any thread may stop. Its objectives and bounds are those of a `Job`."""

    def __init__(
        self, driver: Driver, model: Model, request: pb.Solve, start: Sequence[float], report: Report
    ) -> None:
        self._driver = driver
        self._model = model
        self._request = request
        self._start = start
        self._report = report
        self._deadline = time.monotonic() + (request.time_limit_seconds or math.inf)
        self._limit = pb.LIMIT_NONE
        self._snapshot = checks.Snapshot(model)
        self._integer = self._snapshot.has_integers()
        self._factor = self._snapshot.cost_factor()
        self._best: list[float] | None = None
        self._best_value = math.inf
        self._bound = -math.inf
        # If set, why none of the solver's bounds and verdicts counts.
        self._distrust = ""

    def stop(self, limit: pb.Limit) -> None:
        """Ends the search. The first limit given is the one reported."""
        self._limit = self._limit or limit

    def run(self) -> pb.Result:
        if self._snapshot.plainly_infeasible():
            return pb.Result(status=pb.STATUS_INFEASIBLE)
        if not self._model.columns:
            duals = [0.0] * len(self._model.rows)
            return pb.Result(status=pb.STATUS_OPTIMAL, objective=self._model.offset, duals=duals)
        unvetted = sorted(key for key in self._request.params if not self._driver.steering.fullmatch(key))
        if unvetted:
            self._distrust = f"it ran with {', '.join(unvetted)}, which is not known to leave a proof sound"
        elif self._snapshot.loses_a_term():
            self._distrust = "it may have dropped a tiny coefficient; rescale the model"
        if self._start:
            self._offer(self._start, TOLERANCE)

        result = self._attempt(careful=False)
        if result.status == pb.STATUS_UNKNOWN and not result.limit:
            self._bound = -math.inf
            result = self._attempt(careful=True)
        for key in unvetted:  # by now the solver has accepted them
            _warn_once(key)
        return self._with_best_point(result) if result.status == pb.STATUS_UNKNOWN else result

    def _attempt(self, careful: bool) -> pb.Result:
        """Runs the solver. It returns a verdict that stands, or else STATUS_UNKNOWN with no point."""
        if self._stopped():
            return pb.Result(limit=self._limit)
        job = self._job(careful)
        claim = self._driver.run(job)
        point = self._checked_point(job, claim)
        said = f"{self._driver.name} says {claim.words!r}"
        if claim.outcome in (Outcome.OPTIMAL, Outcome.LIMIT) and self._integer:
            self._raise_bound(claim.bound)
        # A solver that is cut short may take unfinished work for a proof.
        if self._stopped():
            return pb.Result(limit=self._limit)
        if self._distrust:
            return pb.Result(limit=pb.LIMIT_OTHER, reason=f"{said}, but {self._distrust}")
        match claim.outcome:
            case Outcome.OPTIMAL if point is not None and self._proves(claim, point):
                duals = [y / self._factor + 0.0 for y in claim.duals]
                objective = self._objective(point)
                return pb.Result(status=pb.STATUS_OPTIMAL, values=point, objective=objective, duals=duals)
            case Outcome.OPTIMAL if point is not None and any("gap" in key.lower() for key in job.options):
                return pb.Result(limit=pb.LIMIT_OTHER, reason=f"{self._driver.name} stopped at the given gap")
            case Outcome.LIMIT:
                return pb.Result(limit=pb.LIMIT_OTHER, reason=said)
            case Outcome.INFEASIBLE if self._best is None:
                return pb.Result(status=pb.STATUS_INFEASIBLE)
            case Outcome.NO_OPTIMUM:
                return self._diagnose(careful)
        self._bound = -math.inf
        return pb.Result(reason=f"{said}, and gave no answer that passes the checks")

    def _diagnose(self, careful: bool) -> pb.Result:
        """Tells an unbounded model from an infeasible one, by looking for any point."""
        if self._best is None:
            job = replace(self._job(careful), cost_factor=0.0, on_bound=_ignore)
            claim = self._driver.run(job)
            self._checked_point(job, claim)
            if self._stopped():
                return pb.Result(limit=self._limit)
            if self._best is None:
                infeasible = claim.outcome in (Outcome.INFEASIBLE, Outcome.NO_OPTIMUM)
                return pb.Result(
                    status=pb.STATUS_INFEASIBLE if infeasible else pb.STATUS_INFEASIBLE_OR_UNBOUNDED
                )
        return pb.Result(status=pb.STATUS_UNBOUNDED)

    def _job(self, careful: bool) -> Job:
        folder = None
        if self._request.keep_dir:
            Path(self._request.keep_dir).mkdir(parents=True, exist_ok=True)
            folder = Path(tempfile.mkdtemp(prefix=f"{self._driver.name}-", dir=self._request.keep_dir))
        return Job(
            model=self._model,
            integer=self._integer,
            cost_factor=self._factor,
            threads=self._request.threads,
            seed=self._request.seed % SEEDS,
            options=self._request.params,
            careful=careful,
            start=self._best if self._best and self._integer else [],
            seconds=max(0.0, self._deadline - time.monotonic()),
            folder=folder,
            stopped=self._stopped,
            on_point=self._offer_exact,
            on_bound=self._raise_bound,
        )

    def _checked_point(self, job: Job, claim: Claim) -> list[float] | None:
        """Returns the claim's point, mended if need be, or None if it is not feasible."""
        if claim.values is None:
            return None
        if not self._integer:
            return self._offer(claim.values, TOLERANCE)
        point = self._offer(claim.values, EXACT)
        if point is not None:
            return point
        point = self._snapshot.rounded(claim.values)
        if not self._stopped():
            fixed = checks.with_integers_fixed(self._model, point)
            mended = self._driver.run(replace(job, model=fixed, integer=False, start=[], folder=None))
            point = point if mended.values is None else list(mended.values)
        return self._offer(point, TOLERANCE)

    def _proves(self, claim: Claim, point: Sequence[float]) -> bool:
        """Reports whether the point meets the solver's bound, and no known point is better."""
        value = self._value(point)
        gap = ABSOLUTE_GAP + RELATIVE_GAP * abs(value)
        return abs(value - claim.bound) <= gap and value <= self._best_value + gap

    def _with_best_point(self, result: pb.Result) -> pb.Result:
        if self._best is not None:
            result.status = pb.STATUS_FEASIBLE
            result.limit = result.limit or pb.LIMIT_OTHER
            result.values.extend(self._best)
            result.objective = self._objective(self._best)
        if -math.inf < self._bound <= self._best_value:
            result.bound = self._model.offset + self._bound / self._factor
        return result

    def _value(self, point: Sequence[float]) -> float:
        return self._factor * self._snapshot.cost(point)

    def _objective(self, point: Sequence[float]) -> float:
        """Returns the point's objective in the model's own terms."""
        return self._model.offset + self._snapshot.cost(point)

    def _offer_exact(self, values: Sequence[float]) -> None:
        self._offer(values, EXACT)

    def _offer(self, values: Sequence[float], tolerance: float) -> list[float] | None:
        """Returns the point with its integers rounded, if that is feasible. It keeps the best."""
        point = self._snapshot.rounded(values)
        if not self._snapshot.violation(point) <= tolerance:  # NaN fails too
            return None
        value = self._value(point)
        if value < self._best_value:
            self._best = point
            self._best_value = value
            if self._integer:  # an LP has one point, which comes with its result
                self._report(pb.Progress(values=point, objective=self._objective(point)))
        return point

    def _raise_bound(self, bound: float) -> None:
        if self._bound < bound <= self._best_value and math.isfinite(bound) and not self._distrust:
            self._bound = bound
            self._report(pb.Progress(bound=self._model.offset + bound / self._factor))

    def _stopped(self) -> bool:
        """Reads the clock too, since the solver's own limit may pass before the timer calls `stop`."""
        if time.monotonic() >= self._deadline:
            self.stop(pb.LIMIT_TIME)
        return bool(self._limit)


def _ignore(_bound: float) -> None:
    pass


@functools.cache
def _warn_once(key: str) -> None:
    logging.warning(
        "the option %s is not known to leave a proof sound, so the answer will be at most feasible", key
    )
