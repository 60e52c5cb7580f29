"""Runs the examples of docs/python.md, and holds their output against the real one."""

import contextlib
import doctest
import shutil
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]


class GuideTest(unittest.TestCase):
    def test_the_examples(self) -> None:
        # A blank line ends an example's output, where the closing fence would join it.
        text = (ROOT / "docs/python.md").read_text("utf-8").replace("\n```\n", "\n\n")
        guide = doctest.DocTestParser().get_doctest(text, {}, "python.md", "docs/python.md", 0)
        with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
            shutil.copytree(ROOT / "examples", "examples")
            failed, attempted = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(guide)
        self.assertEqual(failed, 0)
        self.assertGreater(attempted, 0)
