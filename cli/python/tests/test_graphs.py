"""Graphs go in and come back with their own nodes."""

import dataclasses
import json
import math
import pickle
import tempfile
import unittest
from fractions import Fraction
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd  # type: ignore[import-untyped]

import rpsctl


def line(*nodes: object, **link: object) -> "nx.Graph[Any]":
    graph: nx.Graph[Any] = nx.Graph()
    nx.add_path(graph, nodes, **link)
    return graph


class NodeTest(unittest.TestCase):
    def test_a_grid_of_tuples(self) -> None:
        grid = nx.grid_2d_graph(3, 3)
        result = rpsctl.solve(grid, gateway=(0, 0), threads=1)
        self.assertEqual((result.status, result.lower_bound), ("optimal", result.slots))
        self.assertEqual((result.gateways, len(result.schedule)), ([(0, 0)], result.slots))
        self.assertEqual(set(result.tree), set(grid))
        self.assertTrue(nx.is_arborescence(result.tree.reverse()))
        self.assertTrue(all(grid.has_edge(*link) for link in result.tree.edges))
        self.assertEqual(result.tree.in_degree((0, 0), weight="packets"), 8)
        table = pd.DataFrame(result.cells)
        self.assertEqual(list(table), ["slot", "from", "to", "channel", "packets"])
        self.assertEqual((table["slot"].min(), table["slot"].max()), (1, result.slots))
        self.assertEqual(dict(zip(table["from"], table["to"], strict=True)), result.parents)
        self.assertEqual(pickle.loads(pickle.dumps(result)).parents, result.parents)

    def test_nodes_that_print_alike_stay_apart(self) -> None:
        nodes = [1, "1", "1#2", (0, 1), "[0,1]", "", '""', 2.5, frozenset("a"), "é\n\udc80", "-x", object()]
        result = rpsctl.solve(line(*nodes), gateway=1, threads=1)
        self.assertEqual(result.parents, dict(zip(nodes[1:], nodes, strict=False)))
        self.assertTrue(rpsctl.verify(line(*nodes[::-1]), result).proven)

    def test_gateways(self) -> None:
        graph = line(0, 1, 2, (0, 2))
        graph.nodes[1]["gateway"] = np.True_
        cases: list[tuple[object, list[object]]]
        cases = [(None, [1]), (0, [0]), ((0, 2), [(0, 2)]), ([0, 2], [0, 2]), ((0, 1), [0, 1])]
        for given, found in cases:
            with self.subTest(given):
                self.assertCountEqual(rpsctl.solve(graph, gateway=given).gateways, found)
        with self.assertRaisesRegex(rpsctl.InputError, r"\[9,9\]"):
            rpsctl.solve(graph, gateway=(9, 9))
        with self.assertRaisesRegex(rpsctl.InputError, "empty"):
            rpsctl.solve(graph, gateway=[])

    def test_fixed_parents_are_nodes(self) -> None:
        graph = nx.complete_graph([1, "1", (0, 1)])
        graph.nodes[(0, 1)]["Up"] = 1
        result = rpsctl.solve(graph, gateway="1", parents="up")
        self.assertEqual(result.parents, {(0, 1): 1, 1: "1"})
        with tempfile.TemporaryDirectory() as folder:
            result.save(path := Path(folder, "plan.json"))
            self.assertTrue(rpsctl.verify(graph, path, proof=True).proven)

    def test_a_saved_result_fits_networkx_own_file(self) -> None:
        grid = nx.grid_2d_graph(2, 2)
        with tempfile.TemporaryDirectory() as folder:
            network, plan = Path(folder, "grid.json"), Path(folder, "plan.json")
            network.write_text(json.dumps(nx.node_link_data(grid)))
            rpsctl.solve(grid, gateway=(0, 0)).save(plan)
            self.assertTrue(rpsctl.verify(network, plan).proven)


class AttributeTest(unittest.TestCase):
    def test_numbers_keep_their_value(self) -> None:
        # One link needs ⌈packets / rate⌉ slots.
        for value, slots in [(np.float32(0.9), 10), (np.float64(0.5), 18), (0.75, 12)]:
            with self.subTest(value):
                graph = line("g", "a", q=value)
                graph.nodes["a"]["packets"] = np.int64(9)
                self.assertEqual(rpsctl.solve(graph, "g", pdr="q").slots, slots)
        self.assertEqual(rpsctl.solve(line("g", "a", r=Fraction(1, 3)), "g", rate="r").slots, 3)

    def test_other_attributes_do_no_harm(self) -> None:
        loop: list[object] = []
        loop.append(loop)
        graph: nx.MultiGraph[str] = nx.MultiGraph(line("g", "a", "b", source="survey", To="x", cost=math.inf))
        graph.nodes["a"].update({"ID": "b", "packets": math.nan, "loop": loop, "odd": {(1, 2): object()}})
        self.assertEqual(rpsctl.solve(graph, "g").parents, {"a": "g", "b": "a"})

    def test_map_names_attributes_only(self) -> None:
        graph = line("g", "a")
        graph.nodes["a"]["load"] = 4
        self.assertEqual(rpsctl.solve(graph, "g", map={"packets": "load"}).slots, 4)
        with self.assertRaisesRegex(rpsctl.InputError, "only attributes"):
            rpsctl.solve(graph, "g", map={"packets": "load", "id": "name"})

    def test_positions_as_arrays(self) -> None:
        graph: nx.Graph[int] = nx.Graph()
        graph.add_nodes_from((k, {"pos": np.array([100.0 * k, 0])}) for k in range(3))
        self.assertEqual(rpsctl.solve(graph, 0, range=150).parents, {1: 0, 2: 1})


class RadioTest(unittest.TestCase):
    def setUp(self) -> None:
        self.graph = line((0, 0), (0, 1), (0, 2), (0, 3), (0, 4), pdr=0.8)
        self.result = rpsctl.solve(self.graph, (0, 0), radio="tsch", channels=2, threads=1, polish=0)

    def test_cells_have_channels_and_packets(self) -> None:
        self.assertEqual({row["channel"] for row in self.result.cells}, {0, 1})
        link = self.result.tree.edges[(0, 1), (0, 0)]
        self.assertEqual(link, {"packets": 4, "cells": 8})  # ⌈4 * 1.5 / 0.8⌉

    def test_verify(self) -> None:
        self.assertIn("on 2 channels", rpsctl.verify(self.graph, self.result).message)
        with self.assertRaisesRegex(rpsctl.VerificationError, "channel"):
            rpsctl.verify(self.graph, self.result, channels=1)

        bare = dataclasses.replace(self.result, data=self.result.data | {"certificate": None})
        self.assertFalse(rpsctl.verify(self.graph, bare).proven)
        with self.assertRaisesRegex(rpsctl.VerificationError, "not its bound"):
            rpsctl.verify(self.graph, bare, proof=True)

    def test_an_edit_is_verified(self) -> None:
        self.result.schedule[-1].clear()
        with self.assertRaises(rpsctl.VerificationError):
            rpsctl.verify(self.graph, self.result)

    def test_simulate(self) -> None:
        played = rpsctl.simulate(self.graph, self.result, frames=200, seed=3, hopping=[15, 20, 25])
        self.assertEqual([row["id"] for row in played.nodes], list(self.graph))
        self.assertEqual({row["from"]: row["to"] for row in played.links}, self.result.parents)
        self.assertLessEqual(set(played.weakest_nodes), set(self.graph))
        self.assertEqual(played.data["frames"], 200)
        once = rpsctl.simulate(self.graph, self.result, frames=200, retries=0)
        self.assertTrue(0 < once.delivered < played.delivered <= 1)

    def test_simulate_without_a_relay(self) -> None:
        child, relay = next(pair for pair in self.result.parents.items() if pair[1] in self.result.parents)
        played = rpsctl.simulate(self.graph, self.result, frames=20, fail=relay, period=10)
        self.assertEqual(set(played.delivered_by_node), set(self.result.parents) - {relay})
        self.assertEqual(played.delivered_by_node[child], 0)
        self.assertEqual(played.data["frame"], 1001)
