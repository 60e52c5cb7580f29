"""Runs the binary, and turns what it says into exceptions and warnings."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from importlib import metadata
from pathlib import Path

EXIT_FAILURE, EXIT_USAGE, EXIT_INTERRUPTED = 1, 2, 130
# How long rpsctl may take to end its plugins before it is killed. They end with it even then.
GRACE_SECONDS = 2
PREFIX = "rpsctl: "
# A message or a log entry starts a line, and may run over several.
ENTRY_START = re.compile(r"^(?=rpsctl: |\d{4}-\d\d-\d\dT\S+ \[)", re.MULTILINE)
WARNING = re.compile(r"rpsctl: warning: |\S+ \[WARN\] +")


class Error(Exception):
    """rpsctl gave no answer. The message is its own."""


class InputError(Error, ValueError):
    """The network or a flag is bad, or the backend is missing."""


class VerificationError(Error):
    """A result breaks a rule, or its proof does not hold."""


class RpsctlWarning(UserWarning):
    """Something was dropped, assumed or cut short."""


def executable() -> Path:
    """Returns the binary: RPS_BINARY, or the one installed with this package, or else one on PATH."""
    if given := os.environ.get("RPS_BINARY"):
        return Path(given)
    for path in _candidates():
        if path.is_file():
            return path.resolve()
    raise Error("the rpsctl binary is missing; install the package from its wheel, or set RPS_BINARY")


def _candidates() -> Iterator[Path]:
    # A notebook's kernel often lacks its own environment on PATH.
    name = "rpsctl.exe" if sys.platform == "win32" else "rpsctl"
    site = Path(__file__).parents[1]
    yield site / "bin" / name  # from pip install --target, whose record of it is wrong
    for package in metadata.distributions(name="rpsctl", path=[str(site)]):
        yield from (site / file for file in package.files or () if file.name == name)
    if found := shutil.which(name):
        yield Path(found)


def run(arguments: list[str], reword: Callable[[str], str], failure: type[Error] = Error) -> str:
    """Returns standard output. Each message passes through `reword`, and exit 1 raises `failure`."""
    binary, pipe = executable(), subprocess.PIPE
    try:
        process = subprocess.Popen([binary, *arguments], stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe)
    except OSError as error:
        raise Error(f"cannot run {binary}: {error.strerror}") from error
    with process:
        try:
            stdout, stderr = process.communicate()
        except BaseException:
            _end(process)
            raise
    message = _report(reword(stderr.decode(errors="replace")))
    # A signal that reached rpsctl alone still leaves its best answer.
    if process.returncode == 0 or (process.returncode == EXIT_INTERRUPTED and stdout):
        return stdout.decode()
    if not message:
        raise Error(f"rpsctl ended with the status {process.returncode}")
    raise {EXIT_FAILURE: failure, EXIT_USAGE: InputError}.get(process.returncode, Error)(message)


def _end(process: subprocess.Popen[bytes]) -> None:
    try:
        process.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=GRACE_SECONDS)
    finally:  # also after a second Ctrl-C
        process.kill()
        process.wait()


def _caller_level() -> int:
    """Returns the stack level of the first frame outside this package, for a warning from the caller."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    return level


def _report(stderr: str) -> str:
    """Issues the warnings, passes the log on, and returns the error's message, if there is one."""
    message = ""
    for entry in ENTRY_START.split(stderr):
        if warning := WARNING.match(entry):
            warnings.warn(entry[warning.end() :].strip(), RpsctlWarning, stacklevel=_caller_level())
        elif entry.startswith(PREFIX):
            message = entry.removeprefix(PREFIX).strip()
        elif entry:
            print(entry, end="", file=sys.stderr)
    return message
