"""Spells keywords as the command's flags. The command checks their names and values."""

import os
from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta

# These take each item of a list as a flag of its own. The others take a comma list, or refuse one.
REPEATABLE = {"also", "backend-option", "fail", "gateway", "keep", "link-type", "plugin-dir", "wired"}
# These would change what the command prints, which this package must read.
RESERVED = {"format", "help", "output"}


def spell(keywords: Mapping[str, object]) -> Iterator[str]:
    """Yields the flags. A keyword whose value is None is not given."""
    for keyword, value in keywords.items():
        name = keyword.removesuffix("_").replace("_", "-")  # from_ stands for a word that Python reserves
        if name in RESERVED:
            raise TypeError(f"{keyword}= is for the command line; to write a file, use Result.save")
        if value is None:
            continue
        words = _words(value)
        if name not in REPEATABLE:
            words = [",".join(words)]
        yield from (f"--{name}={word}" for word in words)


def _words(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{key}={_word(item)}" for key, item in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return [_word(item) for item in value]
    return [_word(value)]


def _word(value: object) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, timedelta):
        return f"{value.total_seconds():f}"
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    return str(value)
