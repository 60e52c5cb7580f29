"""The answer of a solve, in terms of the graph's own nodes."""

from __future__ import annotations

import html
import json
import os
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

from rpsctl._network import Ids

if TYPE_CHECKING:
    import networkx

# Whatever the graph has as nodes, or text for a file. With Hashable, callers could not unpack a tuple.
Node = Any

# The keys of the JSON that a Result has as they are. It leaves out those that do not apply.
FIGURES = (
    "status",
    "slots",
    "lower_bound",
    "stopped_by",
    "exposed",
    "shortest_slots",
    "served",
    "most_served",
    "placement_bound",
)

_Ends = TypedDict("_Ends", {"from": Node, "to": Node})


class Cell(_Ends, total=False):
    """A node's turn to send. It has `channel` if there are several, and `packets` if rates differ from 1."""

    channel: int
    packets: int


class SpareCell(Cell):
    """A cell that no packet needs while nothing fails. `slot` is an index into the schedule."""

    slot: int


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
    """The cells of each slot of the uplink."""
    data: dict[str, Any]
    """All that `rpsctl solve --format json` wrote, with its ids as text."""
    text: str
    html: str
    _ids: Ids
    worst_relays: list[dict[str, Any]] = field(default_factory=list)
    """The nodes whose loss silences the most others: node, silenced, and how many of those are cut_off."""
    worst_links: list[dict[str, Any]] = field(default_factory=list)
    spare: list[SpareCell] = field(default_factory=list)

    # The rest are None unless the solve asked for them.
    backups: dict[Node, Node] | None = None
    exposed: int | None = None
    """The pairs of a failure and a node that it silences although a path is left."""
    changed: list[Node] | None = None
    """The nodes whose parent or sending cells differ from those of `from_`."""
    shortest_slots: int | None = None
    """The shortest plan found without backups or, with `from_`, afresh."""
    downlink: list[list[Cell]] | None = None
    served: float | None = None
    """With `capacity`, the multiple of every node's demand that the plan carries."""
    most_served: float | None = None
    added: list[Node] | None = None
    """The gateways that `place` has chosen. They are proven best if `slots` equals `placement_bound`."""
    placement_bound: int | None = None
    placement_steps: list[dict[str, Any]] | None = None

    @property
    def cells(self) -> list[dict[str, Any]]:
        """A row for each cell, for pandas.DataFrame: slot (from 1), from, to, channel (from 0), packets.

        A plan with backups, spare cells or a downlink adds kind: "uplink", "spare" or "downlink".
        """
        frame = [*self.schedule, *(self.downlink or ())]
        rows = [
            _row(index, cell, "uplink" if index < len(self.schedule) else "downlink")
            for index, slot in enumerate(frame)
            for cell in slot
        ]
        rows += [_row(cell["slot"], cell, "spare") for cell in self.spare]
        if self.backups is None and self.downlink is None and not self.spare:
            for row in rows:
                del row["kind"]
        return sorted(rows, key=lambda row: row["slot"])

    @property
    def tree(self) -> networkx.DiGraph[Node]:
        """A new graph with an edge from each node to its parent, which has its `cells` and `packets`.

        Both count the uplink's cells alone, without spare ones, so they are 0 for a wire.
        """
        import networkx  # optional, and needed only here

        cells, packets = Counter[Node](), Counter[Node]()
        for slot in self.schedule:
            for cell in slot:
                cells[cell["from"]] += 1
                packets[cell["from"]] += cell.get("packets", 1)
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
        return framed(self.html, "The schedule")


def _row(index: int, cell: Cell, kind: str) -> dict[str, Any]:
    return {
        "slot": index + 1,
        "from": cell["from"],
        "to": cell["to"],
        "channel": cell.get("channel", 0),
        "packets": 0 if kind == "spare" else cell.get("packets", 1),
        "kind": kind,
    }


def framed(page: str, title: str) -> str:
    """Keeps a page's styles and script apart from a notebook's."""
    return (
        f'<iframe srcdoc="{html.escape(page)}" sandbox="allow-scripts" title="{title}" '
        'style="width: 100%; height: 800px; border: 0"></iframe>'
    )


def load(output: str, text: str, page: str, ids: Ids) -> Result:
    data = json.loads(output)
    return Result(**_rename(data, ids.node), data=data, text=text, html=page, _ids=ids)


def dump(result: Result, ids: Ids) -> str:
    """Returns the JSON of the result as it is now, so that a caller's edits are verified too."""
    data = dict(result.data)
    for key, value in _rename(vars(result), ids.id).items():
        if value is None and data.get(key) is not None and key != "stopped_by":
            del data[key]
        elif key in data or value not in (None, []):
            data[key] = value
    return json.dumps(data) + "\n"


def _rename(source: Mapping[str, Any], name: Callable[[Node], Node]) -> dict[str, Any]:
    """Returns those of the source's keys that are attributes of a Result, with each node renamed."""

    def nodes(items: list[Node]) -> list[Node]:
        return [name(node) for node in items]

    def pairs(items: Mapping[Node, Node]) -> dict[Node, Node]:
        return {name(node): name(above) for node, above in items.items()}

    def links(items: list[Mapping[str, Any]]) -> list[dict[str, Any]]:
        return [rename_ends(link, name) for link in items]

    def slots(items: list[list[Mapping[str, Any]]]) -> list[list[dict[str, Any]]]:
        return [links(slot) for slot in items]

    renamers: dict[str, Callable[[Any], Any]] = {
        "gateways": nodes,
        "changed": nodes,
        "added": nodes,
        "parents": pairs,
        "backups": pairs,
        "schedule": slots,
        "downlink": slots,
        "spare": links,
        "worst_links": links,
        "worst_relays": lambda items: [item | {"node": name(item["node"])} for item in items],
        "placement_steps": lambda items: [item | {"added": nodes(item["added"])} for item in items],
    }
    renamed = {key: source[key] for key in FIGURES if key in source}
    for key, rename in renamers.items():
        if key in source:
            renamed[key] = None if source[key] is None else rename(source[key])
    return renamed


def rename_ends(link: Mapping[str, Any], name: Callable[[Node], Node]) -> dict[str, Any]:
    return {**link, "from": name(link["from"]), "to": name(link["to"])}
