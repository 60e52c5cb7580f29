"""What the conformance suite does not see: settings, licences, kept files and the reuse of work."""

import math
import os
import random
import tempfile
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import gurobipy

from rps_backends import gurobi, highs, scip
from rps_backends.protocol import backend_pb2 as pb
from rps_backends.protocol.model import Model
from rps_backends.protocol.service import Backend

# For each backend, a setting that only steers and one that may spoil a proof.
SETTINGS = {
    "highs-lib": ({"presolve": "off"}, {"mip_feasibility_tolerance": "1e-3"}),
    "scip": ({"presolving/maxrounds": "0"}, {"numerics/feastol": "1e-3"}),
    "gurobi": ({"mipfocus": "1"}, {"IntFeasTol": "1e-3"}),
}


def licensed() -> list[Backend]:
    return [b for b in (highs.load(), scip.load(), gurobi.load()) if not b.info.unavailable]


def solve(backend: Backend, model: Model, request: pb.Solve | None = None) -> pb.Result:
    return backend.new_search(model, request or pb.Solve(), [], lambda _: None).run()


def add_columns(model: Model, costs: list[float], integer: bool, rows: dict[int, float]) -> None:
    """Adds columns from 0 to 3, each with the given coefficient in each of the rows."""
    n = len(costs)
    new = range(len(model.columns), len(model.columns) + n)
    columns = pb.Columns(name=[""] * n, cost=costs, lower=[0] * n, upper=[3] * n, integer=[integer] * n)
    coefficients = [a for a in rows.values() for _ in new]
    terms = pb.Terms(row=rows, count=[n] * len(rows), column=[*new] * len(rows), coefficient=coefficients)
    model.apply(pb.Edit(columns=columns, terms=terms))


def add_row(model: Model, coefficients: list[float], upper: float) -> None:
    n = len(coefficients)
    terms = pb.Terms(row=[len(model.rows)], count=[n], column=range(n), coefficient=coefficients)
    model.apply(pb.Edit(rows=pb.Rows(name=[""], lower=[-math.inf], upper=[upper]), terms=terms))


def knapsack() -> Model:
    """Its optimum is 9."""
    model = Model(maximize=True)
    add_columns(model, [3, 2], True, {})
    add_row(model, [1, 2], 4)
    return model


class Settings(unittest.TestCase):
    def test_only_a_steering_setting_keeps_the_proof(self) -> None:
        for backend in licensed():
            with self.subTest(backend.info.name):
                steering, unvetted = SETTINGS[backend.info.name]
                result = solve(backend, knapsack(), pb.Solve(params=steering))
                self.assertEqual((result.status, result.objective), (pb.STATUS_OPTIMAL, 9))
                with self.assertLogs(level="WARNING"):
                    result = solve(backend, knapsack(), pb.Solve(params=unvetted))
                self.assertEqual((result.status, result.objective), (pb.STATUS_FEASIBLE, 9))
                self.assertFalse(result.HasField("bound"))

    def test_an_unknown_name_or_a_bad_value_is_refused(self) -> None:
        for backend in licensed():
            for key in ("nonsense", *SETTINGS[backend.info.name][0]):
                with self.subTest(backend.info.name), self.assertRaisesRegex(ValueError, f"{key}=sideways"):
                    solve(backend, knapsack(), pb.Solve(params={key: "sideways"}))

    def test_the_model_and_the_log_are_kept(self) -> None:
        for backend in licensed():
            with self.subTest(backend.info.name), tempfile.TemporaryDirectory() as folder:
                solve(backend, knapsack(), pb.Solve(keep_dir=folder))
                kept = [file.suffix for file in Path(folder).glob("*/*") if file.stat().st_size]
                self.assertCountEqual(kept, [".log", ".mps"])


class Licence(unittest.TestCase):
    def test_gurobi_gives_its_own_reason(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            licence = Path(folder) / "gurobi.lic"
            licence.write_text("not a licence\n")
            with mock.patch.dict(os.environ, GRB_LICENSE_FILE=str(licence)):
                self.assertIn("licens", gurobi.load().info.unavailable.lower())

    def test_gurobi_names_the_limit_of_its_free_licence(self) -> None:
        model = Model()
        add_columns(model, [1] * 3000, True, {})
        try:
            with ThreadPoolExecutor() as threads:  # as in the plugin
                threads.submit(solve, gurobi.load(), model).result()
        except gurobipy.GurobiError as error:
            self.assertIn("licens", str(error))
        except RuntimeError:
            self.skipTest("there is no licence")
        else:
            self.skipTest("this licence has no limit")


class Edits(unittest.TestCase):
    def test_a_kept_lp_agrees_with_scip_after_each_edit(self) -> None:
        dice = random.Random(1)
        kept, fresh = highs.load(), scip.load()
        model = Model(maximize=True)
        add_columns(model, [3, 2], False, {})
        add_row(model, [1, 2], 4)
        solve(kept, model)
        mirror = model.kept
        for _ in range(40):
            i = dice.randrange(len(model.rows))
            j = dice.randrange(len(model.columns))
            add_columns(model, [dice.uniform(-1, 3) for _ in range(dice.randrange(3))], False, {i: 1.5})
            if dice.random() < 0.5:
                add_row(model, [dice.randrange(4) for _ in model.columns], dice.uniform(5, 30))
            edit = pb.Edit(
                costs=pb.Costs(column=[j], cost=[dice.choice([1e-3, 1, 5])]),
                column_bounds=pb.Bounds(index=[j], lower=[0], upper=[dice.randrange(5)]),
                row_bounds=pb.Bounds(index=[i], lower=[-math.inf], upper=[dice.uniform(5, 30)]),
            )
            model.apply(edit)
            result = solve(kept, model)
            self.assertEqual(result.status, pb.STATUS_OPTIMAL)
            self.assertAlmostEqual(result.objective, solve(fresh, model).objective, places=5)
        self.assertIsInstance(mirror, highs.Mirror)
        self.assertIs(model.kept, mirror)
