"""The outcome of a simulation, in terms of the graph's own nodes."""

import json
from dataclasses import dataclass, field
from typing import Any

from rpsctl._network import Ids
from rpsctl._result import Node, rename_ends


@dataclass(frozen=True)
class Simulation:
    """What became of the packets. Shares run from 0 to 1."""

    delivered: float
    """The share that reached a gateway."""
    in_frame: float
    """The share that did so within their own frame."""
    latency_ms: dict[str, float]
    """The `mean`, `p99` and `worst` of the delivered packets."""
    advice: dict[str, float] | None
    """The `headroom`, `retries` or `queue_size` to try, if delivery falls short."""
    weakest_nodes: list[Node] = field(repr=False)
    nodes: list[dict[str, Any]] = field(repr=False)
    """A row for each node, for pandas.DataFrame."""
    links: list[dict[str, Any]] = field(repr=False)
    """A row for each link of the tree."""
    data: dict[str, Any] = field(repr=False)
    """All that `rpsctl simulate --format json` wrote, with its ids as text."""
    delivered_by_node: dict[Node, float] = field(default_factory=dict, repr=False)
    """The share of each living node's packets."""


def load(output: str, ids: Ids) -> Simulation:
    data = json.loads(output)
    nodes = [node | {"id": ids.node(node["id"])} for node in data["nodes"]]
    links = [node.pop("link") for node in nodes]
    return Simulation(
        delivered=data["delivered"],
        in_frame=data["in_frame"],
        latency_ms=data["latency_ms"],
        advice=data["advice"],
        delivered_by_node={ids.node(text): share for text, share in data["delivered_by_node"].items()},
        weakest_nodes=[ids.node(text) for text in data["weakest_nodes"] or ()],
        nodes=nodes,
        links=[rename_ends(link, ids.node) for link in links if link],
        data=data,
    )
