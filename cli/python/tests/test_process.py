"""Files, flags, messages and signals. Nothing here needs networkx."""

import contextlib
import html
import io
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from datetime import timedelta
from pathlib import Path
from unittest import mock

import rpsctl


class FileTest(unittest.TestCase):
    def setUp(self) -> None:
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.links = self.folder / "links.txt"
        self.links.write_text("g a\na b\nb <i>&c\n")

    def test_without_networkx(self) -> None:
        script = "import rpsctl, sys; print(rpsctl.solve(sys.argv[1], 'g').slots, 'networkx' in sys.modules)"
        self.assertEqual(subprocess.check_output([sys.executable, "-c", script, self.links]), b"6 False\n")

    def test_kinds_of_flag(self) -> None:
        result = rpsctl.solve(
            self.links,
            gateway=("g", "b"),
            backend=["native"],
            time_limit=timedelta(minutes=5),
            drop_unreachable=True,
            queue_limit=None,
            also=[self.folder / "a,b.svg"],
        )
        self.assertEqual(result.data["flags"], {"gateway": ["g", "b"], "drop-unreachable": ["true"]})
        self.assertIn("<svg", (self.folder / "a,b.svg").read_text())

    def test_report_and_page(self) -> None:
        result = rpsctl.solve(self.links, "g")
        self.assertRegex(str(result), "^Optimal: 6 slots")
        frame = re.fullmatch(r'<iframe srcdoc="([^"<]*)"[^<]*</iframe>', result._repr_html_())
        assert frame
        result.save(self.folder / "plan.html")
        self.assertEqual(html.unescape(frame[1]), (self.folder / "plan.html").read_text("utf-8"))
        self.assertIn("<script", result.html)
        with self.assertRaisesRegex(ValueError, "must end in"):
            result.save(self.folder / "plan.png")

    def test_bad_input_has_the_tools_message(self) -> None:
        cases: dict[str, dict[str, object]] = {
            "did you mean --channels": {"chanels": 2},
            '--channels cannot be "1,2"': {"channels": [1, 2]},
            "rps-backend-absent": {"backend": "absent"},
        }
        for message, flags in cases.items():
            with self.subTest(message), self.assertRaisesRegex(rpsctl.InputError, message):
                rpsctl.solve(self.links, "g", **flags)
        with self.assertRaisesRegex(rpsctl.InputError, "-absent.json"):
            rpsctl.solve("-absent.json")
        with self.assertRaisesRegex(TypeError, "Result.save"):
            rpsctl.solve(self.links, "g", format="csv")
        with self.assertRaisesRegex(TypeError, "graph or a path, not list"):
            rpsctl.solve([("g", "a")])  # type: ignore[arg-type]

    def test_a_missing_binary(self) -> None:
        absent = mock.patch.dict(os.environ, RPS_BINARY=str(self.folder / "absent"))
        with absent, self.assertRaisesRegex(rpsctl.Error, "cannot run .*absent"):
            rpsctl.solve(self.links)

    def test_warnings_point_at_the_caller_and_logs_pass(self) -> None:
        self.links.write_text("g a\na b\nb c\nc d\nx y\n")
        with (
            self.assertWarns(rpsctl.RpsctlWarning) as caught,
            contextlib.redirect_stderr(io.StringIO()) as log,
        ):
            rpsctl.solve(self.links, "g", drop_unreachable=True, method="ilp", log_level="debug")
        self.assertEqual(caught.filename, __file__)
        self.assertIn('"x"', str(caught.warning))
        self.assertNotIn("DEBUG", str(caught.warning))
        self.assertIn("[DEBUG]", log.getvalue())

    @unittest.skipUnless(sys.platform == "linux", "it reads /proc")
    def test_ctrl_c_leaves_nothing_behind(self) -> None:
        subprocess.run([rpsctl.executable(), "generate", "disk", "--nodes=60", "-o", self.links], check=True)
        # Python lives on, as a notebook's kernel does, and only it gets the signal.
        script = """
import rpsctl, signal, sys
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    rpsctl.solve(sys.argv[1], method="ilp", formulation="paper", threads=1, time_limit=300)
except KeyboardInterrupt:
    print("interrupted", flush=True)
    sys.stdin.read()
"""
        command, pipe = [sys.executable, "-c", script, str(self.links)], subprocess.PIPE
        env = os.environ | {"TMPDIR": str(self.folder)}
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=env) as python:
            while len(started := descendants(python.pid)) < 2:  # rpsctl and its plugin
                self.assertIsNone(python.poll())
                time.sleep(0.02)
            python.send_signal(signal.SIGINT)
            assert python.stdout
            self.assertEqual(python.stdout.readline(), b"interrupted\n")
            self.assertEqual(descendants(python.pid), [])
            deadline = time.monotonic() + 60
            while alive := set(started) & set(running()):
                self.assertLess(time.monotonic(), deadline, alive)
                time.sleep(0.02)
        self.assertEqual(list(self.folder.glob("rpsctl-*")), [])


def running() -> dict[int, int]:
    """Returns the parent of each process that has not ended."""
    parents = {}
    for path in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            state, parent, *_ = (path / "stat").read_bytes().rpartition(b")")[2].split()
            if state != b"Z":
                parents[int(path.name)] = int(parent)
    return parents


def descendants(pid: int) -> list[int]:
    parents, found = running(), [pid]
    for ancestor in found:
        found += [child for child, parent in parents.items() if parent == ancestor]
    return found[1:]
