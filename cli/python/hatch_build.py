"""Compiles rpsctl into the wheel, for the platform that GOOS and GOARCH name, or else this one."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.version import Version

ROOT = Path(__file__).resolve().parents[2]
STAMP = "github.com/rps/rps/cli/internal/version.stamp"
NOTICES = "THIRD-PARTY-NOTICES.txt"

# The binary is static, so any C library will do. Go 1.26 needs macOS 12.
WHEEL_PLATFORMS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


def output(*command: str) -> str:
    """Runs a command in the repository's root, and returns what it printed."""
    env = os.environ | {"CGO_ENABLED": "0", "GOWORK": "off"}
    return subprocess.check_output(command, cwd=ROOT, env=env, encoding="utf-8").strip()


def is_clone() -> bool:
    return (ROOT / ".git").exists() and shutil.which("git") is not None


def version() -> str:
    """Returns RPS_VERSION, or the commit's tag, or else the last tag with the commit's time and hash."""
    if given := os.environ.get("RPS_VERSION"):
        return str(Version(given))
    if not is_clone():
        return "0.0.0+unknown"
    described = output("git", "describe", "--tags", "--match=v[0-9]*", "--long", "--always", "--dirty")
    tagged = re.match(r"(v.+)-(\d+)-g[0-9a-f]+", described)
    tag, is_dirty = tagged[1] if tagged else "0.0.0", described.endswith("-dirty")
    if tagged and tagged[2] == "0" and not is_dirty:
        return str(Version(tag))
    seconds, commit = output("git", "log", "-1", "--format=%ct %H").split()[-2:]
    return str(Version(f"{tag}.post{seconds}+g{commit[:7]}{'.dirty' if is_dirty else ''}"))


def notices() -> str:
    """Returns the licences of the modules in the binary, which ask to travel with it."""
    each = "{{with .Module}}{{if not .Main}}{{.Path}}@{{.Version}} {{.Dir}}{{end}}{{end}}"
    modules = sorted(set(output("go", "list", "-deps", "-f", each, "./cli/rpsctl").splitlines()))
    parts = []
    for line in [f"Go {output('go', 'env', 'GOROOT')}", *modules]:
        name, folder = line.split(" ", 1)
        for file in sorted(Path(folder).iterdir()):
            if re.match(r"(?i)licen[cs]e|notice|copying", file.name) and file.is_file():
                parts.append(f"==== {name}: {file.name}\n\n{file.read_text('utf-8', 'replace')}\n")
    return "".join(parts)


class BinaryHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not (ROOT / "go.mod").exists() or not shutil.which("go"):
            raise SystemExit("Building rpsctl needs Go and the whole repository; without them, use a wheel.")
        system, architecture = output("go", "env", "GOOS", "GOARCH").split()
        self._scratch = tempfile.TemporaryDirectory()
        binary = Path(self._scratch.name, "rpsctl.exe" if system == "windows" else "rpsctl")
        link = f"-ldflags=-s -w -X {STAMP}=v{self.metadata.version}"
        output("go", "build", "-buildvcs=false", link, "-o", str(binary), "./cli/rpsctl")
        licences = binary.with_name(NOTICES)
        licences.write_bytes(notices().encode())

        build_data["shared_scripts"][str(binary)] = binary.name
        build_data["extra_metadata"][str(licences)] = NOTICES
        build_data["pure_python"] = False
        if platform := WHEEL_PLATFORMS.get(f"{system}/{architecture}"):
            build_data["tag"] = f"py3-none-{platform}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()
