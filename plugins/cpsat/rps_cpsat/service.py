"""The gRPC service of backend.proto."""

import logging
import queue
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from typing import Any

import grpc

from rps_cpsat import VERSION
from rps_cpsat import backend_pb2 as pb
from rps_cpsat.model import Model
from rps_cpsat.search import Search

# Each open session holds a thread. They are started only as needed.
MOST_SESSIONS = 1024


def serve(address: str) -> grpc.Server:
    """Starts a server, which runs for as long as the caller keeps it."""
    methods: dict[str, grpc.RpcMethodHandler[Any, Any]] = {
        "Describe": grpc.unary_unary_rpc_method_handler(
            describe, pb.DescribeRequest.FromString, pb.Info.SerializeToString
        ),
        "Session": grpc.stream_stream_rpc_method_handler(
            session, pb.Request.FromString, pb.Response.SerializeToString
        ),
    }
    server = grpc.server(
        ThreadPoolExecutor(MOST_SESSIONS),
        handlers=[grpc.method_handlers_generic_handler("rps.backend.v1.Backend", methods)],
    )
    server.add_insecure_port(address)
    server.start()
    return server


def describe(_request: pb.DescribeRequest, _context: grpc.ServicerContext) -> pb.Info:
    return pb.Info(
        name="cpsat",
        version=f"{VERSION} (OR-Tools {version('ortools')})",
        capabilities=pb.Capabilities(integer=True, start=True, progress=True, threads=True, seed=True),
    )


def session(requests: Iterator[pb.Request], context: grpc.ServicerContext) -> Iterator[pb.Response]:
    """Sends what a Session has to say, while another thread feeds it the requests."""
    state = Session()
    threading.Thread(target=state.read, args=(requests,), daemon=True).start()
    while (response := state.outbox.get()) is not None:
        yield response
    if state.fault:
        context.abort(grpc.StatusCode.INVALID_ARGUMENT, state.fault)


class Session:
    """One model. A solve runs on a thread of its own, so that a stop is heard."""

    def __init__(self) -> None:
        self.outbox: queue.SimpleQueue[pb.Response | None] = queue.SimpleQueue()
        self.fault = ""
        self._model = Model()
        self._start: list[float] = []
        self._search: Search | None = None

    def read(self, requests: Iterator[pb.Request]) -> None:
        """Obeys the requests until the stream ends, and then puts None in the outbox."""
        try:
            for request in requests:
                self._obey(request)
        except grpc.RpcError:
            logging.debug("rpsctl closed the session")
        except (IndexError, ValueError) as error:
            self.fault = f"malformed edit: {error}"
        finally:
            self._stop()
            self.outbox.put(None)

    def _obey(self, request: pb.Request) -> None:
        match request.WhichOneof("kind"):
            case "edit":
                self._model.apply(request.edit)
            case "load":
                self._model.maximize, self._model.offset = request.load.maximize, request.load.offset
                self.outbox.put(pb.Response(loaded=pb.Loaded()))
            case "start":
                self._start.extend(request.start.values)
            case "solve":
                self._search = Search(self._model, request.solve, self._start, self._report)
                self._start = []
                threading.Thread(target=self._solve, args=(self._search,), daemon=True).start()
            case "stop":
                self._stop()

    def _solve(self, search: Search) -> None:
        try:
            response = pb.Response(result=search.run())
        except Exception as error:  # Whatever went wrong, rpsctl waits for an answer.
            logging.debug("the solve failed", exc_info=True)
            response = pb.Response(failure=pb.Failure(message=str(error) or repr(error)))
        self.outbox.put(response)

    def _report(self, progress: pb.Progress) -> None:
        self.outbox.put(pb.Response(progress=progress))

    def _stop(self) -> None:
        if self._search:
            self._search.stop(pb.LIMIT_INTERRUPT)
