"""What differs between two plans, in terms of the graphs' own nodes."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rpsctl._result import Node, framed


@dataclass(frozen=True, repr=False)
class Difference:
    """The motes to reprogram. print() gives the list, and a notebook shows the map."""

    changed: list[Node]
    """The nodes that have another parent, or send in other cells."""
    affected: list[Node]
    """The nodes that differ only in their backup, in what they receive, or as gateways."""
    joined: list[Node]
    left: list[Node]
    nodes: dict[Node, dict[str, Any]]
    """For each of those: its status, its old and new parent and backup, and the cells gained and lost."""
    data: dict[str, Any]
    """All that `rpsctl diff --format json` wrote, with its ids as text."""
    text: str
    html: str

    def __str__(self) -> str:
        return self.text.rstrip("\n")

    def __repr__(self) -> str:
        counts = ", ".join(f"{len(getattr(self, status))} {status}" for status in STATUSES)
        return f"<Difference: {counts}>"

    def _repr_html_(self) -> str:
        return framed(self.html, "The changes")


STATUSES = ("changed", "affected", "joined", "left")


def load(output: str, text: str, page: str, node: Callable[[str], Node]) -> Difference:
    data = json.loads(output)
    lists = {status: [node(name) for name in data[status]] for status in STATUSES}
    nodes = {node(entry["id"]): _rename(entry, node) for entry in data["nodes"]}
    return Difference(**lists, nodes=nodes, data=data, text=text, html=page)


def _rename(entry: dict[str, Any], node: Callable[[str], Node]) -> dict[str, Any]:
    renamed = {"status": entry["status"]}
    for key in ("parent", "backup"):
        renamed[key] = {plan: None if name is None else node(name) for plan, name in entry[key].items()}
    for key in ("gained", "lost"):
        renamed[key] = [cell | {"peer": node(cell["peer"])} for cell in entry[key]]
    return renamed
