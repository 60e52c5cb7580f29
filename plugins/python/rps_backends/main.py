"""The three executables. Each imports its solver late, so that it can say if that is missing."""

from importlib import import_module

from .protocol import plugin


def gurobi() -> None:
    _run("gurobi", "gurobi")


def highs() -> None:
    _run("highs-lib", "highs")


def scip() -> None:
    _run("scip", "scip")


def _run(name: str, extra: str) -> None:
    """Serves the backend whose module has the same name as its extra in pyproject.toml."""
    plugin.run(
        name,
        lambda: import_module(f".{extra}", __package__).load(),
        install=f"pip install './plugins/python[{extra}]'",
    )
