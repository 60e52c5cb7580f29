"""One run of CP-SAT: its settings, its progress, its stop and its outcome."""

import contextlib
import logging
import os
import tempfile
from collections.abc import Sequence
from pathlib import Path

from ortools.sat.python import cp_model_helper as sat

from rps_cpsat.options import unvetted
from rps_cpsat.protocol import backend_pb2 as pb
from rps_cpsat.protocol.model import Model
from rps_cpsat.protocol.service import Report
from rps_cpsat.translate import InfeasibleError, StoppedError, Translation

# CP-SAT's seed is a 32-bit integer.
SEEDS = 2**31
# A user who gives one of these settings chooses the workers' strategies.
PORTFOLIO_SETTINGS = {"num_workers", "num_full_subsolvers", "subsolvers"}


class Search:
    """A solve that any thread may stop, even before it runs."""

    def __init__(self, model: Model, request: pb.Solve, start: Sequence[float], report: Report) -> None:
        self._model, self._request, self._start, self._report = model, request, start, report
        self._solver = sat.SolveWrapper()
        self._limit = pb.LIMIT_NONE
        self._unvetted: list[str] = []

    def stop(self, limit: pb.Limit) -> None:
        """Ends the search. The first limit given is the one reported."""
        self._limit = self._limit or limit
        self._solver.stop_search()

    def run(self) -> pb.Result:
        """Solves. Raises an exception for a model or a setting that CP-SAT cannot take."""
        try:
            settings = parameters(self._request)
            self._unvetted = unvetted(self._request.params.items())
            translation = Translation(self._model, lambda: bool(self._limit))
            translation.hint(self._start)
            return self._result(translation, self._solve(translation, settings))
        except InfeasibleError:
            return pb.Result(status=pb.STATUS_INFEASIBLE)
        except StoppedError:
            return pb.Result(status=pb.STATUS_UNKNOWN, limit=self._limit)

    def _solve(self, translation: Translation, settings: sat.SatParameters) -> sat.CpSolverResponse:
        with contextlib.ExitStack() as cleanup:
            if logging.root.isEnabledFor(logging.DEBUG):
                settings.log_search_progress = True
                self._solver.add_log_callback(logging.debug)
            if self._request.keep_dir:
                settings.log_search_progress = True
                folder = _keep_model(Path(self._request.keep_dir), translation)
                log = cleanup.enter_context((folder / "cpsat.log").open("w", buffering=1))
                self._solver.add_log_callback(lambda line: print(line, file=log))
            self._solver.set_parameters(settings)

            report = self._report
            if not self._unvetted:
                self._solver.add_best_bound_callback(
                    lambda b: report(pb.Progress(bound=translation.bound(b)))
                )
            incumbents = _Incumbents(self._model, report)
            self._solver.add_solution_callback(incumbents)
            cleanup.callback(self._solver.clear_solution_callback, incumbents)
            response: sat.CpSolverResponse
            response = self._solver.solve(translation.proto)  # type: ignore[no-untyped-call]
            return response

    def _result(self, translation: Translation, response: sat.CpSolverResponse) -> pb.Result:
        if response.status == sat.CpSolverStatus.MODEL_INVALID:
            raise ValueError(f"CP-SAT refused the model or a setting: {response.solution_info}")
        if self._unvetted:
            return self._point_only(response)
        if response.status == sat.CpSolverStatus.INFEASIBLE:
            return pb.Result(status=pb.STATUS_INFEASIBLE)

        # A bound comes only with a point: without one, CP-SAT may have left it unset, as 0.
        result = pb.Result(status=pb.STATUS_UNKNOWN)
        if response.status != sat.CpSolverStatus.UNKNOWN:
            values = list(response.solution)
            result.values.extend(values)
            result.objective = self._model.objective(values)
            result.bound = translation.bound(response.best_objective_bound)
            # CP-SAT also says OPTIMAL on reaching a gap that the user has set.
            if response.best_objective_bound >= response.objective_value:
                result.status = pb.STATUS_OPTIMAL
                return result
            result.status = pb.STATUS_FEASIBLE
        result.limit = self._limit or pb.LIMIT_OTHER
        if not self._limit:
            result.reason = "CP-SAT reached a limit in its own settings"
        return result

    def _point_only(self, response: sat.CpSolverResponse) -> pb.Result:
        result = pb.Result(status=pb.STATUS_UNKNOWN, limit=self._limit or pb.LIMIT_OTHER)
        result.reason = f"it ran with {', '.join(self._unvetted)}, which is not known to leave a proof sound"
        if response.status in (sat.CpSolverStatus.FEASIBLE, sat.CpSolverStatus.OPTIMAL):
            result.status = pb.STATUS_FEASIBLE
            result.values.extend(response.solution)
            result.objective = self._model.objective(result.values)
        return result


class _Incumbents(sat.SolutionCallback):
    def __init__(self, model: Model, report: Report) -> None:
        super().__init__()
        self._model, self._report = model, report

    def OnSolutionCallback(self) -> None:
        # OR-Tools' lists do not keep their message alive, so it needs a name while it is read.
        response = self.Response()  # type: ignore[no-untyped-call]
        values = list(response.solution)
        self._report(pb.Progress(values=values, objective=self._model.objective(values)))


def parameters(request: pb.Solve) -> sat.SatParameters:
    """Returns CP-SAT's settings. The user's own come last, and so win."""
    settings = sat.SatParameters()
    settings.num_workers = request.threads or os.cpu_count() or 1
    settings.random_seed = request.seed % SEEDS
    settings.absolute_gap_limit = 0
    settings.catch_sigint_signal = False
    settings.log_to_stdout = False
    # On time-indexed models, probing takes seconds before the search begins.
    settings.cp_model_probing_level = 0
    if settings.num_workers == 2 and not PORTFOLIO_SETTINGS & set(request.params):
        # CP-SAT would give one of the two to local search, which seldom shortens a
        # schedule. Have one raise the bound with the full LP, and one search without any.
        settings.num_full_subsolvers = 2
        settings.subsolvers.extend(["max_lp", "quick_restart_no_lp"])
    for key, value in sorted(request.params.items()):
        if not settings.merge_text_format(f"{key}: {value}"):
            raise ValueError(
                f"CP-SAT does not accept {key}={value}; its settings are in sat_parameters.proto"
            )
    return settings


def _keep_model(keep_dir: Path, translation: Translation) -> Path:
    """Writes the model into a new folder under keep_dir, and returns that folder."""
    keep_dir.mkdir(parents=True, exist_ok=True)
    folder = Path(tempfile.mkdtemp(prefix="cpsat-", dir=keep_dir))
    (folder / "model.pb.txt").write_text(str(translation.proto))
    return folder
