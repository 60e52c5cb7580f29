"""What the conformance suite cannot see: refusals, settings, and rounding."""

import itertools
import math
import random
import tempfile
import unittest
from array import array
from pathlib import Path

from rps_cpsat.protocol import backend_pb2 as pb
from rps_cpsat.protocol.model import Column, Model, Row
from rps_cpsat.scaling import UnrepresentableError
from rps_cpsat.search import Search, parameters

TOLERANCE = 1e-6


def row(lower: float, upper: float, coefficients: list[float]) -> Row:
    return Row("r", lower, upper, array("I", range(len(coefficients))), array("d", coefficients))


def integer(cost: float, lower: float, upper: float) -> Column:
    return Column("x", float(cost), float(lower), float(upper), integer=True)


def solve(model: Model, request: pb.Solve | None = None, start: list[float] | None = None) -> pb.Result:
    return Search(model, request or pb.Solve(threads=1), start or [], lambda _: None).run()


def knapsack() -> Model:
    generator = random.Random(1)
    weights = [float(generator.randint(50, 99)) for _ in range(30)]
    columns = [integer(w + generator.randint(1, 9), 0, 1) for w in weights]
    return Model(maximize=True, columns=columns, rows=[row(-math.inf, sum(weights) // 2, weights)])


class RoundingTest(unittest.TestCase):
    def test_real_coefficients_against_exhaustive_search(self) -> None:
        """Each model has a point that meets its equation only as doubles do."""
        for seed in range(60):
            generator = random.Random(seed)
            unit = 10.0 ** generator.randint(-3, 3)
            columns = [integer(generator.uniform(-9, 9), -2, 2) for _ in range(4)]
            coefficients = [unit * generator.uniform(-9, 9) for _ in columns]
            planted = math.fsum(c * generator.randint(-2, 2) for c in coefficients)
            width = generator.choice([0, 5 * unit])
            model = Model(seed % 2 == 0, 3.5, columns, [row(planted - width, planted, coefficients)])
            sums = {
                x: math.fsum(c * v for c, v in zip(coefficients, x, strict=True))
                for x in itertools.product(range(-2, 3), repeat=4)
            }
            values = [model.objective(x) for x, s in sums.items() if planted - width <= s <= planted]
            best = max(values) if model.maximize else min(values)
            with self.subTest(seed=seed):
                result = solve(model)
                self.assertEqual(result.status, pb.STATUS_OPTIMAL)
                self.assertAlmostEqual(result.objective, best, delta=TOLERANCE)
                self.assertAlmostEqual(result.bound, best, delta=TOLERANCE)
                found = sums[tuple(map(int, result.values))]
                self.assertTrue(planted - width - TOLERANCE <= found <= planted + TOLERANCE)

    def test_huge_row_bounds_are_clamped(self) -> None:
        columns = [integer(1, 0, 5)]
        self.assertEqual(
            solve(Model(columns=columns, rows=[row(-1e30, 1e30, [1])])).status, pb.STATUS_OPTIMAL
        )
        self.assertEqual(
            solve(Model(columns=columns, rows=[row(1e30, 1e31, [1])])).status, pb.STATUS_INFEASIBLE
        )


class RefusalTest(unittest.TestCase):
    def test_each_refusal_names_its_place(self) -> None:
        wide = [integer(0, 0, 1e15), integer(0, 0, 1e15)]
        for message, model in {
            r"column 0 \('flow'\) is continuous": Model(columns=[Column("flow", 1, 0, 1, integer=False)]),
            r"column 0 \('x'\) has the bounds \[0, inf\]": Model(columns=[integer(1, 0, math.inf)]),
            r"row 0 \('r'\) does not fit": Model(columns=wide, rows=[row(0.0, 1.0, [math.pi, math.e])]),
            "the objective does not fit": Model(columns=[integer(1e18, 0, 9), integer(1, 0, 9)]),
        }.items():
            with self.subTest(message), self.assertRaisesRegex(UnrepresentableError, message):
                solve(model)

    def test_unknown_setting(self) -> None:
        with self.assertRaisesRegex(ValueError, "does not accept no_such=1"):
            solve(knapsack(), pb.Solve(params={"no_such": "1"}))


class SettingsTest(unittest.TestCase):
    def test_a_gap_is_no_proof(self) -> None:
        params = {"absolute_gap_limit": "1e6", "cp_model_presolve": "false"}
        result = solve(knapsack(), pb.Solve(threads=1, params=params))
        self.assertEqual((result.status, result.limit), (pb.STATUS_FEASIBLE, pb.LIMIT_OTHER))
        self.assertGreater(result.bound, result.objective)

    def test_the_users_portfolio_replaces_ours(self) -> None:
        ours = parameters(pb.Solve(threads=2))
        self.assertIn("max_lp", list(ours.subsolvers))
        chosen = parameters(pb.Solve(threads=2, params={"subsolvers": '"core"'}))
        self.assertEqual(list(chosen.subsolvers), ["core"])

    def test_files_are_kept(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            solve(knapsack(), pb.Solve(threads=1, keep_dir=folder))
            kept = {path.name: path.read_text() for path in Path(folder).glob("*/*")}
        self.assertIn("constraints", kept["model.pb.txt"])
        self.assertIn("OPTIMAL", kept["cpsat.log"])


class UnvettedSettingTest(unittest.TestCase):
    def test_a_setting_that_fixes_columns_proves_nothing(self) -> None:
        request = pb.Solve(threads=1, params={"fix_variables_to_their_hinted_value": "true"})
        with self.assertLogs(level="WARNING") as logs:
            result = solve(knapsack(), request, [0.0] * 30)
        self.assertEqual((result.status, result.objective), (pb.STATUS_FEASIBLE, 0))
        self.assertFalse(result.HasField("bound"))
        self.assertIn("fix_variables_to_their_hinted_value", logs.output[0])
