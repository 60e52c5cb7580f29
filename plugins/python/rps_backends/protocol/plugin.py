"""The process: the handshake with rpsctl, and an end when rpsctl ends."""

import contextlib
import logging
import os
import shutil
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import quote

if TYPE_CHECKING:
    from .service import Backend

COOKIE = ("RPS_PLUGIN", "solver-backend")
# go-plugin's own version, then that of backend.proto.
VERSIONS = "1|1"
LOG_LEVELS = {"trace": logging.DEBUG, "debug": logging.DEBUG, "info": logging.INFO}


def run(name: str, load: "Callable[[], Backend]", install: str) -> None:
    """Serves until standard input ends, or with --debug until Ctrl-C.

    `load` imports the solver. If a package is missing, the user is shown the command `install`.
    """
    debug = sys.argv[1:] == ["--debug"]
    if not debug and os.environ.get(COOKIE[0]) != COOKIE[1]:
        sys.exit(f"This is a plugin. Use it with `rpsctl solve --backend {name}`, or run it with --debug.")
    if sys.platform == "win32":
        sys.exit(f"The {name} backend needs Unix sockets; on Windows, use WSL.")
    level = LOG_LEVELS.get(os.environ.get("RPS_LOG_LEVEL", ""), logging.WARNING)
    logging.basicConfig(level=level, format="[%(levelname)s] %(message)s")
    logging.addLevelName(logging.WARNING, "WARN")  # as rpsctl spells it

    try:
        backend = load()
    except ImportError as error:
        backend = _unavailable(name, str(error), install)

    # rpsctl gives a private folder for the socket, and removes it afterwards.
    given = os.environ.get("PLUGIN_UNIX_SOCKET_DIR")
    socket = Path(given or tempfile.mkdtemp(prefix="rps-")) / "plugin"
    # gRPC reads the address as a URI, in which % and ? are special.
    server = backend.serve(f"unix:{quote(os.fsencode(socket))}")
    if debug:
        print(f"Attach with: --backend attach:{socket}", flush=True)
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        with contextlib.suppress(KeyboardInterrupt):
            threading.Event().wait()
    else:
        # Ctrl-C is for rpsctl, which then asks for a stop and keeps the incumbent.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        print(f"{VERSIONS}|unix|{socket}|grpc", flush=True)
        # The pipe closes however rpsctl ends, even by SIGKILL.
        sys.stdin.buffer.read()

    server.stop(grace=None)
    if not given:
        shutil.rmtree(socket.parent, ignore_errors=True)
    # A plain exit would wait for the threads of a solve in progress.
    os._exit(0)


def _unavailable(name: str, reason: str, install: str) -> "Backend":
    """Returns a backend that only says what it lacks. Without gRPC, it exits with that message."""
    try:
        from .service import Backend
    except ImportError:
        sys.exit(f"{reason}; to install it: {install}")
    return Backend.unavailable(name, reason, install)
