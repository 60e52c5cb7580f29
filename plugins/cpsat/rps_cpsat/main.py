"""The backend's name and claims."""

from importlib.metadata import version
from typing import TYPE_CHECKING

from rps_cpsat import VERSION
from rps_cpsat.protocol import plugin

if TYPE_CHECKING:
    from rps_cpsat.protocol.service import Backend


def main() -> None:
    plugin.run("cpsat", load, install="pip install ./plugins/cpsat")


def load() -> "Backend":
    from rps_cpsat.protocol import backend_pb2 as pb
    from rps_cpsat.protocol.service import Backend
    from rps_cpsat.search import Search

    claims = pb.Capabilities(integer=True, start=True, progress=True, threads=True, seed=True)
    info = pb.Info(name="cpsat", version=f"{VERSION} (OR-Tools {version('ortools')})", capabilities=claims)
    return Backend(info, Search)
