"""solve, place, diff, verify and simulate."""

import json
import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from rpsctl import _difference, _flags, _result, _simulation
from rpsctl._difference import Difference
from rpsctl._network import Graph, Ids, node_link
from rpsctl._process import InputError, VerificationError, run
from rpsctl._result import Node, Result
from rpsctl._simulation import Simulation

File = str | os.PathLike[str]

MAPS_STRUCTURE = re.compile(r"[=,](id|source|targets?|nodes|links)=", re.IGNORECASE)


@dataclass(frozen=True)
class Verdict:
    """What `verify` says of a valid schedule."""

    proven: bool
    """Whether the certificate proves the result's lower bound."""
    message: str


def solve(network: Graph | File, gateway: object = None, *, from_: object = None, **flags: object) -> Result:
    """Finds the routing tree and the shortest schedule.

    `gateway` is a node or a list of them; without it, the network's own marks count. At the
    `time_limit`, 30 s by default, the best schedule so far is returned as "feasible".
    `from_` is an earlier Result, or its path. Its flags then apply, and as few nodes change as possible.
    Raises InputError for a bad network or flag.
    """
    return _plan("solve", network, flags | {"gateway": gateway, "from_": from_})


def place(network: Graph | File, add: int, gateway: object = None, **flags: object) -> Result:
    """Makes `add` more nodes gateways, so that the frame is shortest. The network may start with none.

    `candidates` names a node attribute, and limits the choice to the nodes where it is true.
    """
    return _plan("place", network, flags | {"add": add, "gateway": gateway})


def diff(
    old: Result | File, new: Result | File, network: Graph | File | None = None, **flags: object
) -> Difference:
    """Lists the nodes that differ between two results, and how.

    `network` is that of `new`, and gives the text and the map their names and positions.
    Raises InputError if the results share no node.
    """
    with tempfile.TemporaryDirectory(prefix="rpsctl-") as folder:
        call = _Call(Path(folder), network, new, flags, old)
        output, text, page = call.report("diff")
    known = [call.ids, *(result._ids for result in (new, old) if isinstance(result, Result))]

    def node(name: str) -> Node:
        return next((ids.node(name) for ids in known if ids.knows(name)), name)

    return _difference.load(output, text, page, node)


def _plan(command: str, network: Graph | File, flags: dict[str, object]) -> Result:
    with tempfile.TemporaryDirectory(prefix="rpsctl-") as folder:
        call = _Call(Path(folder), network, None, flags)
        return _result.load(*call.report(command), call.ids)


def verify(network: Graph | File, result: Result | File, *, proof: bool = False, **flags: object) -> Verdict:
    """Replays a result under the flags of its solve, or those given, and checks its certificate.

    Raises VerificationError for a broken rule, and with `proof` also for a bound that is not proven.
    """
    with tempfile.TemporaryDirectory(prefix="rpsctl-") as folder:
        call = _Call(Path(folder), network, result, flags | {"proof": proof})
        message = run(["verify", *call.words], call.reword, VerificationError).strip()
    return Verdict(proven=message.splitlines()[1].startswith("proven"), message=message)


def simulate(network: Graph | File, result: Result | File, **flags: object) -> Simulation:
    """Plays a result on lossy links, with flags such as `frames`, `period` and `replay`.

    `fail` is a node that is dead from the start, or a list of them.
    Raises VerificationError if the result does not fit the network.
    """
    with tempfile.TemporaryDirectory(prefix="rpsctl-") as folder:
        call = _Call(Path(folder), network, result, flags)
        output = run(["simulate", "--format=json", *call.words], call.reword, VerificationError)
    return _simulation.load(output, call.ids)


class _Call:
    """A command's flags and arguments. Those that are not files yet are written to `folder`."""

    def __init__(
        self,
        folder: Path,
        network: Graph | File | None,
        result: Result | File | None,
        flags: dict[str, object],
        old: Result | File | None = None,
    ) -> None:
        """With `old`, the arguments are the two results, and the network is a flag."""
        self._folder = folder
        start = flags.get("from_")
        if isinstance(network, str | os.PathLike):
            self.ids, files = Ids(), [os.fspath(network)]
        elif network is not None and hasattr(network, "is_directed"):
            self.ids = Ids(network.nodes)
            parent_key = flags.get("parents") or _recorded_parent_key(result or start)
            files = [self._write_graph(network, flags, parent_key)]
        elif network is None and old is not None:
            self.ids, files = Ids(), []
        else:
            raise TypeError(f"the network must be a networkx graph or a path, not {type(network).__name__}")

        if old is not None:
            flags = flags | {"network": files.pop() if files else None}
            files = [
                self._result_file("old", old, own_ids=True),
                self._result_file("new", result, own_ids=True),
            ]
        elif result is not None:
            files.append(self._result_file("result", result))
        if start is not None:
            flags = flags | {"from_": self._result_file("old", start)}
        if flags.get("gateway") is not None:
            flags = flags | {"gateway": self.ids.one_or_more(flags["gateway"])}
            if not flags["gateway"]:
                raise InputError("gateway= is empty; give a node, or None for the network's own gateways")
        if flags.get("fail") is not None:
            flags = flags | {"fail": self.ids.one_or_more(flags["fail"])}
        self.words = [*_flags.spell(flags), "--", *files]

    def report(self, command: str) -> tuple[str, str, str]:
        """Runs a command, and returns its answer as JSON, as text and as a page."""
        text, page = self._folder / "answer.txt", self._folder / "answer.html"
        output = run([command, "--format=json", f"--also={text}", f"--also={page}", *self.words], self.reword)
        return output, text.read_text("utf-8"), page.read_text("utf-8")

    def _result_file(self, name: str, result: object, *, own_ids: bool = False) -> str:
        if isinstance(result, Result):
            return self._write(name, _result.dump(result, result._ids if own_ids else self.ids))
        if isinstance(result, str | os.PathLike):
            return os.fsdecode(result)
        raise TypeError(f"a result must be a Result or a path, not {type(result).__name__}")

    def reword(self, message: str) -> str:
        """Drops places in the files written here, which the caller has never seen."""
        place = re.escape(f"{self._folder}{os.sep}") + r"\w+: (line \d+, column \d+: )?"
        return re.sub(place, "", message)

    def _write_graph(self, graph: Graph, flags: dict[str, object], parent_key: object) -> str:
        if not isinstance(parent_key, str | None):
            raise TypeError("parents= takes the name of the node attribute that holds the fixed parents")
        if MAPS_STRUCTURE.search("".join(_flags.spell({"map": flags.get("map")}))):
            raise InputError("for a graph, map= takes only attributes, such as packets, and no ids or ends")
        return self._write("graph", node_link(graph, self.ids, parent_key))

    def _write(self, name: str, content: str) -> str:
        path = self._folder / name
        path.write_text(content, "utf-8")
        return str(path)


def _recorded_parent_key(result: object) -> object:
    if not isinstance(result, Result | str | os.PathLike):
        return None
    try:
        data = result.data if isinstance(result, Result) else json.loads(Path(result).read_bytes())
        return data["flags"]["parents"][0]
    except (OSError, ValueError, LookupError, TypeError):
        return None  # If the file is bad, rpsctl says why.
