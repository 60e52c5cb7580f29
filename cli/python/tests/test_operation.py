"""Backups, re-planning, downlinks, wires, speeds and placement, on a graph's own nodes."""

import dataclasses
import tempfile
import unittest
from pathlib import Path
from typing import Any

import networkx as nx

import rpsctl

QUICK: dict[str, Any] = {"threads": 1, "work_limit": 0.05}


class OperationTest(unittest.TestCase):
    def setUp(self) -> None:
        self.grid = nx.grid_2d_graph(3, 3)

    def test_the_worst_failures(self) -> None:
        result = rpsctl.solve(nx.path_graph(4), gateway=0, **QUICK)
        self.assertEqual(result.worst_relays[0], {"node": 1, "silenced": 2, "cut_off": 2})
        self.assertEqual(result.worst_links[0], {"from": 1, "to": 0, "silenced": 3, "cut_off": 3})
        self.assertEqual(
            (result.backups, result.changed, result.downlink, result.spare), (None, None, None, [])
        )

    def test_backups_and_a_downlink(self) -> None:
        result = rpsctl.solve(self.grid, gateway=(0, 0), backups=True, downlink=True, **QUICK)
        assert result.backups and result.downlink
        self.assertTrue(all(self.grid.has_edge(*link) for link in result.backups.items()))
        self.assertEqual(len(result.schedule) + len(result.downlink), result.slots)
        rows = {kind: [r for r in result.cells if r["kind"] == kind] for kind in ("spare", "downlink")}
        self.assertCountEqual([r["slot"] - 1 for r in rows["spare"]], [c["slot"] for c in result.spare])
        self.assertTrue(all(result.parents[r["to"]] == r["from"] for r in rows["downlink"]))
        self.assertEqual(rows["downlink"][-1]["slot"], result.slots)
        self.assertEqual(result.tree.in_degree((0, 0), weight="packets"), 8)
        rpsctl.verify(self.grid, result)
        edits: list[dict[str, Any]] = [{"spare": []}, {"downlink": result.downlink[:-1]}, {"exposed": 99}]
        for edit in edits:
            with self.subTest(edit), self.assertRaises(rpsctl.VerificationError):
                rpsctl.verify(self.grid, dataclasses.replace(result, **edit))

    def test_replan_from_a_result_or_a_path(self) -> None:
        old = rpsctl.solve(self.grid, gateway=(0, 0), channels=2, **QUICK)
        self.assertEqual(rpsctl.solve(self.grid, from_=old, **QUICK).changed, [])
        orphan, relay = next(pair for pair in old.parents.items() if pair[1] in old.parents)
        self.grid.remove_node(relay)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "old.json")
            old.save(path)
            for start in (old, path):
                new = rpsctl.solve(self.grid, from_=start, **QUICK)
                self.assertEqual((new.gateways, new.data["channels"]), ([(0, 0)], 2))
                self.assertIn(orphan, new.changed or [])
            self.assertEqual(rpsctl.diff(path, new).changed, rpsctl.diff(old, new).changed)
        difference = rpsctl.diff(old, new, self.grid)
        self.assertCountEqual(difference.changed, new.changed or [])
        self.assertEqual((difference.left, difference.joined), ([relay], []))
        self.assertEqual(difference.nodes[orphan]["parent"], {"old": relay, "new": new.parents[orphan]})
        self.assertIn(relay, [cell["peer"] for cell in difference.nodes[orphan]["lost"]])
        self.assertIn("to reprogram", str(difference))
        self.assertIn("<svg", difference.html)

    def test_replan_keeps_fixed_parents(self) -> None:
        self.grid.nodes[1, 1]["above"] = (1, 2)
        old = rpsctl.solve(self.grid, gateway=(0, 0), parents="above", **QUICK)
        self.grid.remove_node((2, 0))
        self.assertEqual(rpsctl.solve(self.grid, from_=old, **QUICK).parents[1, 1], (1, 2))

    def test_wires_of_two_types(self) -> None:
        graph: nx.Graph[int] = nx.Graph()
        graph.add_edges_from([(0, 1, {"type": "fibre"}), (1, 2, {"type": "vpn"}), (2, 3, {"type": "wifi"})])
        result = rpsctl.solve(graph, gateway=0, wired=["fibre", "vpn"], **QUICK)
        self.assertEqual(result.schedule, [[{"from": 3, "to": 2}]])

    def test_megabits(self) -> None:
        graph: nx.Graph[int] = nx.Graph([(0, 1, {"mbps": 100})])
        result = rpsctl.solve(graph, gateway=0, capacity="mbps", demand=25, **QUICK)
        self.assertAlmostEqual(result.served or 0, 4)
        self.assertGreaterEqual(result.most_served or 0, 4)

    def test_place(self) -> None:
        line = nx.path_graph(5)
        result = rpsctl.place(line, add=1, threads=1)
        self.assertEqual((result.added, result.gateways, result.placement_bound), ([2], [2], result.slots))
        self.assertEqual(result.placement_steps, [{"added": [2], "slots": result.slots}])
        line.nodes[4]["fibre"] = True
        result = rpsctl.place(line, add=1, gateway=0, candidates="fibre", threads=1)
        self.assertEqual((result.added, result.gateways), ([4], [0, 4]))
        rpsctl.verify(line, result)

    def test_what_cannot_be_combined_is_named(self) -> None:
        with self.assertRaisesRegex(rpsctl.InputError, "--method ilp .* --backups"):
            rpsctl.solve(self.grid, gateway=(0, 0), backups=True, method="ilp")
        with self.assertRaisesRegex(rpsctl.InputError, "place .* --backups"):
            rpsctl.place(self.grid, add=1, backups=True)
        with self.assertRaisesRegex(TypeError, "a Result or a path"):
            rpsctl.solve(self.grid, from_=3)
