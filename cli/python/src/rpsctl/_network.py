"""Writes a networkx graph as node-link JSON, and keeps the way back to its nodes."""

import json
import math
import numbers
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Protocol

# Attributes are followed this deep, which ends any that contain themselves.
DEEPEST = 6
# An attribute of one of these names, in any case, would be taken for the graph's structure.
NODE_KEYS, LINK_KEYS = {"id", "node_id"}, {"source", "target", "from", "to"}


class Graph(Protocol):
    """What is used of a networkx graph."""

    @property
    def nodes(self) -> Any: ...  # noqa: ANN401

    @property
    def edges(self) -> Any: ...  # noqa: ANN401

    def is_directed(self) -> bool: ...


class Ids:
    """Gives each node a text of its own. An id or a node that it does not know stands for itself."""

    def __init__(self, nodes: Iterable[Hashable] = ()) -> None:
        self._nodes: dict[str, Hashable] = {}
        # Strings go first, so that they keep their text where 1 and "1" are both nodes.
        for node in sorted(nodes, key=lambda node: not isinstance(node, str)):
            text = _text(node)
            unique, repeats = text, 1
            while unique in self._nodes:
                repeats += 1
                unique = f"{text}#{repeats}"
            self._nodes[unique] = node
        self._ids = {node: text for text, node in self._nodes.items()}

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._ids
        except TypeError:  # it is not hashable
            return False

    def id(self, node: object) -> str:
        return self._ids[node] if node in self else _text(node)

    def node(self, text: str) -> Hashable:
        return self._nodes.get(text, text)

    def knows(self, text: str) -> bool:
        return text in self._nodes

    def one_or_more(self, nodes: object) -> list[str]:
        """Returns the id of a node, or those of a collection. A tuple is a collection only of nodes."""
        if nodes in self or isinstance(nodes, str) or not isinstance(nodes, Iterable):
            return [self.id(nodes)]
        # A mistyped (9, 9) is one wrong node. For a file there are no nodes to tell by.
        if isinstance(nodes, tuple) and self._ids and not all(node in self for node in nodes):
            return [self.id(nodes)]
        ids = [self.id(node) for node in nodes]
        return sorted(ids) if isinstance(nodes, set | frozenset) else ids


def _text(node: object) -> str:
    """Spells a node as rpsctl does when it reads networkx's own JSON, so that saved results fit both."""
    if isinstance(node, tuple):
        return json.dumps(_plain(node), separators=(",", ":"), ensure_ascii=False)
    if isinstance(node, float) and node.is_integer():
        return str(int(node))
    # rpsctl takes neither an empty id nor half of a surrogate pair.
    return str(node).encode(errors="backslashreplace").decode() or '""'


def node_link(graph: Graph, ids: Ids, parent_key: str | None) -> str:
    """Returns the graph's JSON. The node attribute `parent_key` holds nodes."""
    nodes = []
    for node, data in graph.nodes(data=True):
        entry = _attributes(data, NODE_KEYS)
        for key, parent in data.items():
            if parent_key and str(key).lower() == parent_key.lower() and parent in ids:
                entry[str(key)] = ids.id(parent)
        nodes.append(entry | {"id": ids.id(node)})
    links = [
        _attributes(data, LINK_KEYS) | {"source": ids.id(u), "target": ids.id(v)}
        for u, v, data in graph.edges(data=True)
    ]
    return json.dumps({"directed": graph.is_directed(), "nodes": nodes, "links": links})


def _attributes(data: Mapping[object, object], reserved: set[str]) -> dict[str, object]:
    return {str(key): _plain(value) for key, value in data.items() if str(key).lower() not in reserved}


def _plain(value: object, depth: int = 0) -> object:
    """Returns what JSON can hold. The rest becomes text, which rpsctl refuses if a flag needs a number."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Rational):
        # By way of its digits: widened, numpy's float32 0.9 is 0.8999…, a ratio of 0.89.
        number = float(str(value))
        return number if math.isfinite(number) else None if math.isnan(number) else str(number)
    if depth == DEEPEST:
        return None
    if isinstance(value, Mapping):
        return {str(key): _plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, list | tuple) or getattr(value, "ndim", 0) > 0:
        return [_plain(item, depth + 1) for item in value]  # type: ignore[attr-defined]
    if hasattr(value, "dtype") and hasattr(value, "item"):  # one of numpy's scalars
        return _plain(value.item(), depth + 1)
    return str(value)
