"""The answer of a solve, in terms of the graph's own nodes."""

from __future__ import annotations

import html
import json
import os
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from rpsctl._network import Ids

if TYPE_CHECKING:
    import networkx

# Whatever the graph has as nodes, or text for a file. With Hashable, callers could not unpack a tuple.
Node = Any

SUMMARY = ("status", "slots", "lower_bound", "stopped_by")

_Ends = TypedDict("_Ends", {"from": Node, "to": Node})


class Cell(_Ends, total=False):
    """A node's turn to send. It has `channel` if there are several, and `packets` if rates differ from 1."""

    channel: int
    packets: int


@dataclass(frozen=True, repr=False)
class Result:
    """A routing tree and its schedule. print() gives the report, and a notebook shows the page."""

    status: Literal["optimal", "feasible"]
    slots: int
    lower_bound: int
    """No schedule has fewer slots."""
    stopped_by: str | None
    """Why there is no proof, such as "time_limit". None if the status is "optimal"."""
    gateways: list[Node]
    parents: dict[Node, Node]
    schedule: list[list[Cell]]
    """The cells of each slot."""
    data: dict[str, Any]
    """All that `rpsctl solve --format json` wrote, with its ids as text."""
    text: str
    html: str
    _ids: Ids

    @property
    def cells(self) -> list[dict[str, Any]]:
        """A row for each cell, for pandas.DataFrame: slot (from 1), from, to, channel (from 0), packets."""
        return [
            {
                "slot": number,
                "from": cell["from"],
                "to": cell["to"],
                "channel": cell.get("channel", 0),
                "packets": cell.get("packets", 1),
            }
            for number, slot in enumerate(self.schedule, 1)
            for cell in slot
        ]

    @property
    def tree(self) -> networkx.DiGraph[Node]:
        """A new graph with an edge from each node to its parent, which has its `cells` and `packets`."""
        import networkx  # optional, and needed only here

        cells, packets = Counter[Node](), Counter[Node]()
        for row in self.cells:
            cells[row["from"]] += 1
            packets[row["from"]] += row["packets"]
        tree: networkx.DiGraph[Node] = networkx.DiGraph()
        tree.add_nodes_from(self.gateways, gateway=True)
        for node, parent in self.parents.items():
            tree.add_edge(node, parent, cells=cells[node], packets=packets[node])
        return tree

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes JSON that the commands read, the page or the report: .json, .html or .txt."""
        match Path(path).suffix.lower():
            case ".json":
                content = dump(self, self._ids)
            case ".html" | ".htm":
                content = self.html
            case ".txt":
                content = self.text
            case _:
                raise ValueError(f"{path} must end in .json, .html or .txt; for others, use solve(also=...)")
        Path(path).write_bytes(content.encode())

    def __str__(self) -> str:
        return self.text.rstrip("\n")

    def __repr__(self) -> str:
        return f"Result(status={self.status!r}, slots={self.slots}, lower_bound={self.lower_bound})"

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and script apart from the notebook's.
        return (
            f'<iframe srcdoc="{html.escape(self.html)}" sandbox="allow-scripts" title="The schedule" '
            'style="width: 100%; height: 800px; border: 0"></iframe>'
        )


def load(output: str, text: str, page: str, ids: Ids) -> Result:
    data = json.loads(output)
    summary = {key: data[key] for key in SUMMARY}
    plan = _rename(data["gateways"], data["parents"], data["schedule"], ids.node)
    return Result(**summary, **plan, data=data, text=text, html=page, _ids=ids)


def dump(result: Result, ids: Ids) -> str:
    """Returns the JSON of the result as it is now, so that a caller's edits are verified too."""
    summary = {key: getattr(result, key) for key in SUMMARY}
    plan = _rename(result.gateways, result.parents, result.schedule, ids.id)
    return json.dumps(result.data | summary | plan) + "\n"


def _rename(
    gateways: Iterable[Node],
    parents: Mapping[Node, Node],
    schedule: Iterable[Iterable[Mapping[str, Any]]],
    name: Callable[[Node], Node],
) -> dict[str, Any]:
    return {
        "gateways": [name(node) for node in gateways],
        "parents": {name(node): name(parent) for node, parent in parents.items()},
        "schedule": [[rename_ends(cell, name) for cell in slot] for slot in schedule],
    }


def rename_ends(link: Mapping[str, Any], name: Callable[[Node], Node]) -> dict[str, Any]:
    return {**link, "from": name(link["from"]), "to": name(link["to"])}
