"""What `make dist` does: writes a wheel and an archive for each platform, and their checksums.

The same commit and Go release give the same bytes, in any folder and at any time.
"""

import argparse
import gzip
import hashlib
import io
import os
import shutil
import tarfile
import tempfile
import time
import zipfile
from pathlib import Path, PurePosixPath

from hatchling.builders.wheel import WheelBuilder

from hatch_build import NOTICES, ROOT, WHEEL_PLATFORMS, output, version

# Overrides whatever of the builder's own settings would change the binary.
GO_SETTINGS = {"GOFLAGS": "-trimpath -buildvcs=false", "GOAMD64": "v1", "GOARM64": "v8.0"}
# The date of every file, which is hatchling's too: 2 February 2020.
DEFAULT_EPOCH = 1580601600
COMPLETIONS = {"bash": "rpsctl.bash", "zsh": "_rpsctl", "fish": "rpsctl.fish", "powershell": "rpsctl.ps1"}
BINARIES = ("rpsctl", "rpsctl.exe")

Files = dict[str, bytes]


def common_files() -> Files:
    """Returns what every archive holds: the manual, its examples and the completions."""
    paths = [ROOT / "README.md", *(ROOT / "docs").rglob("*"), *(ROOT / "examples").rglob("*")]
    files = {p.relative_to(ROOT).as_posix(): p.read_bytes() for p in paths if p.is_file()}
    for shell, name in COMPLETIONS.items():
        script = output("go", "run", "./cli/rpsctl", "completion", shell)
        files[f"completions/{name}"] = f"{script}\n".encode()
    return files


def build(platform: str, common: Files, folder: Path, epoch: int) -> None:
    """Writes the platform's wheel, and an archive with the very same binary."""
    system, architecture = platform.split("/")
    os.environ.update(GOOS=system, GOARCH=architecture)
    (wheel,) = WheelBuilder(str(ROOT / "cli/python")).build(directory=str(folder), versions=["standard"])
    files = dict(common)
    with zipfile.ZipFile(wheel) as contents:
        for path in contents.namelist():
            if (name := PurePosixPath(path).name) in (*BINARIES, NOTICES):
                files[name] = contents.read(path)
    stem = f"rpsctl_{version()}_{system}_{architecture}"
    files = {f"{stem}/{name}": files[name] for name in sorted(files)}
    if system == "windows":
        write_zip(folder / f"{stem}.zip", files, epoch)
    else:
        write_tar(folder / f"{stem}.tar.gz", files, epoch)


def mode(name: str) -> int:
    return 0o755 if PurePosixPath(name).name in BINARIES else 0o644


def write_zip(path: Path, files: Files, epoch: int) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name, time.gmtime(epoch)[:6])
            entry.external_attr = mode(name) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)


def write_tar(path: Path, files: Files, epoch: int) -> None:
    with (
        gzip.GzipFile(path, "wb", compresslevel=6, mtime=epoch) as packed,
        tarfile.open(fileobj=packed, mode="w") as archive,
    ):
        for name, data in files.items():
            entry = tarfile.TarInfo(name)
            entry.size, entry.mode, entry.mtime = len(data), mode(name), epoch
            archive.addfile(entry, io.BytesIO(data))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("platforms", nargs="*", help=f"by default all of {' '.join(WHEEL_PLATFORMS)}")
    platforms = parser.parse_args().platforms or list(WHEEL_PLATFORMS)
    if unknown := [p for p in platforms if p not in WHEEL_PLATFORMS]:
        parser.error(f"there is no platform {unknown[0]}; use some of {' '.join(WHEEL_PLATFORMS)}")
    epoch = int(os.environ.setdefault("SOURCE_DATE_EPOCH", str(DEFAULT_EPOCH)))
    os.environ.update(GO_SETTINGS, GOOS="", GOARCH="", RPS_VERSION=version())

    # A build that fails leaves the last one as it was.
    with tempfile.TemporaryDirectory() as scratch:
        folder, common = Path(scratch), common_files()
        for platform in platforms:
            print(f"Building rpsctl {version()} for {platform}", flush=True)
            build(platform, common, folder, epoch)
        sums = [f"{hashlib.sha256(p.read_bytes()).hexdigest()}  {p.name}\n" for p in sorted(folder.iterdir())]
        (folder / "SHA256SUMS").write_bytes("".join(sums).encode())
        dist = ROOT / "dist"
        dist.mkdir(exist_ok=True)
        for old in [*dist.glob("rpsctl_*"), *dist.glob("rpsctl-*.whl")]:
            if old.is_file():
                old.unlink()
        for new in folder.iterdir():
            shutil.copy(new, dist)


if __name__ == "__main__":
    main()
