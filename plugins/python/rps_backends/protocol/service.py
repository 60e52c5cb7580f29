"""The gRPC service of backend.proto."""

import logging
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any, Protocol

import grpc

from . import backend_pb2 as pb
from .model import Model

# Each open session holds a thread. They are started only as needed.
MOST_SESSIONS = 1024

Report = Callable[[pb.Progress], None]


class Search(Protocol):
    """One solve."""

    def run(self) -> pb.Result:
        """Solves. The text of an exception goes to the user."""

    def stop(self, limit: pb.Limit) -> None:
        """Makes `run` return soon. It is called from another thread, perhaps even before `run`."""


# Takes the model, the settings, a start that may be empty or infeasible, and where to report progress.
NewSearch = Callable[[Model, pb.Solve, Sequence[float], Report], Search]


@dataclass(frozen=True)
class Backend:
    info: pb.Info
    new_search: NewSearch

    @staticmethod
    def unavailable(name: str, reason: str, install: str) -> "Backend":
        """Returns a backend that lacks its solver or its licence, and says so."""

        def refuse(*_: object) -> Search:
            raise RuntimeError(reason)

        return Backend(pb.Info(name=name, unavailable=reason, install=install), refuse)

    def serve(self, address: str) -> grpc.Server:
        """Starts a server, which runs for as long as the caller keeps it."""
        methods: dict[str, grpc.RpcMethodHandler[Any, Any]] = {
            "Describe": grpc.unary_unary_rpc_method_handler(
                lambda _request, _context: self.info, pb.DescribeRequest.FromString, pb.Info.SerializeToString
            ),
            "Session": grpc.stream_stream_rpc_method_handler(
                self._session, pb.Request.FromString, pb.Response.SerializeToString
            ),
        }
        server = grpc.server(
            ThreadPoolExecutor(MOST_SESSIONS),
            handlers=[grpc.method_handlers_generic_handler("rps.backend.v1.Backend", methods)],
        )
        server.add_insecure_port(address)
        server.start()
        return server

    def _session(
        self, requests: Iterator[pb.Request], context: grpc.ServicerContext
    ) -> Iterator[pb.Response]:
        """Sends what a Session has to say, while another thread feeds it the requests."""
        state = Session(self.new_search)
        threading.Thread(target=state.read, args=(requests,), daemon=True).start()
        while (response := state.outbox.get()) is not None:
            yield response
        if state.fault:
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, state.fault)


class Session:
    """One model. A solve runs on a thread of its own, so that a stop is heard."""

    def __init__(self, new_search: NewSearch) -> None:
        self.outbox: queue.SimpleQueue[pb.Response | None] = queue.SimpleQueue()
        self.fault = ""
        self._new_search = new_search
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
                self._begin(request.solve)
            case "stop":
                self._stop()

    def _begin(self, request: pb.Solve) -> None:
        start, self._start = self._start, []
        try:
            self._search = self._new_search(self._model, request, start, self._report)
        except Exception as error:
            self.outbox.put(_failure(error))
            return
        threading.Thread(target=self._solve, args=(self._search, request), daemon=True).start()

    def _solve(self, search: Search, request: pb.Solve) -> None:
        # Unlike a solver's own limit, a timer counts the time to hand it the model too.
        seconds = min(request.time_limit_seconds, threading.TIMEOUT_MAX)
        timer = threading.Timer(seconds, search.stop, (pb.LIMIT_TIME,))
        if seconds > 0:
            timer.start()
        try:
            response = pb.Response(result=search.run())
        except Exception as error:
            response = _failure(error)
        timer.cancel()
        self.outbox.put(response)

    def _report(self, progress: pb.Progress) -> None:
        self.outbox.put(pb.Response(progress=progress))

    def _stop(self) -> None:
        if self._search:
            self._search.stop(pb.LIMIT_INTERRUPT)


def _failure(error: Exception) -> pb.Response:
    """Whatever went wrong, rpsctl waits for an answer."""
    logging.debug("the solve failed", exc_info=error)
    return pb.Response(failure=pb.Failure(message=str(error) or repr(error)))
