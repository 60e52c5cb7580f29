"""solve, verify and simulate."""

import json
import os
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

from rpsctl import _flags, _result, _simulation
from rpsctl._network import Graph, Ids, node_link
from rpsctl._process import InputError, VerificationError, run
from rpsctl._result import Result
from rpsctl._simulation import Simulation

File = str | os.PathLike[str]

MAPS_STRUCTURE = re.compile(r"[=,](id|source|targets?|nodes|links)=", re.IGNORECASE)


@dataclass(frozen=True)
class Verdict:
    """What `verify` says of a valid schedule."""

    proven: bool
    """Whether the certificate proves the result's lower bound."""
    message: str


def solve(network: Graph | File, gateway: object = None, **flags: object) -> Result:
    """Finds the routing tree and the shortest schedule.

    `gateway` is a node or a list of them; without it, the network's own marks count. At the
    `time_limit`, 30 s by default, the best schedule so far is returned as "feasible".
    Raises InputError for a bad network or flag.
    """
    with tempfile.TemporaryDirectory(prefix="rpsctl-") as folder:
        call = _Call(Path(folder), network, None, flags | {"gateway": gateway})
        text, page = Path(folder, "result.txt"), Path(folder, "result.html")
        output = run(["solve", "--format=json", f"--also={text}", f"--also={page}", *call.words], call.reword)
        return _result.load(output, text.read_text("utf-8"), page.read_text("utf-8"), call.ids)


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
        self, folder: Path, network: Graph | File, result: Result | File | None, flags: dict[str, object]
    ) -> None:
        self._folder = folder
        if isinstance(network, str | os.PathLike):
            self.ids, files = Ids(), [os.fspath(network)]
        elif hasattr(network, "is_directed"):
            self.ids = Ids(network.nodes)
            files = [self._write_graph(network, flags, flags.get("parents") or _recorded_parent_key(result))]
        else:
            raise TypeError(f"the network must be a networkx graph or a path, not {type(network).__name__}")

        if isinstance(result, Result):
            files.append(self._write("result", _result.dump(result, self.ids)))
        elif result is not None:
            files.append(os.fspath(result))
        if flags.get("gateway") is not None:
            flags = flags | {"gateway": self.ids.one_or_more(flags["gateway"])}
            if not flags["gateway"]:
                raise InputError("gateway= is empty; give a node, or None for the network's own gateways")
        if flags.get("fail") is not None:
            flags = flags | {"fail": self.ids.one_or_more(flags["fail"])}
        self.words = [*_flags.spell(flags), "--", *files]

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


def _recorded_parent_key(result: Result | File | None) -> object:
    if result is None:
        return None
    try:
        data = result.data if isinstance(result, Result) else json.loads(Path(result).read_bytes())
        return data["flags"]["parents"][0]
    except (OSError, ValueError, LookupError, TypeError):
        return None  # If the file is bad, rpsctl says why.
