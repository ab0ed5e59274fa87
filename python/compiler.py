"""Compiles the binary for the wheel and for the release's archive, and says where it runs."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OLDEST_MACOS = "12.0"  # that Go supports
LINUX_MACHINES = {"amd64": "x86_64", "arm64": "aarch64", "ppc64le": "ppc64le", "s390x": "s390x"}


@dataclass(frozen=True)
class Binary:
    content: bytes
    platforms: list[str]  # as a wheel's tags


def output(*command: str) -> str:
    return subprocess.run(command, cwd=ROOT, check=True, capture_output=True, text=True).stdout.strip()


def describe() -> str:
    """Return git's description of the commit. Commits before the first tag count from v0.0.0."""
    try:
        return output("git", "describe", "--tags", "--long", "--match=v[0-9]*", "--match=[0-9]*")
    except subprocess.CalledProcessError:
        return f"v0.0.0-{output('git', 'rev-list', '--count', 'HEAD')}-g{output('git', 'rev-parse', '--short', 'HEAD')}"


def version() -> str:
    """Return a version that grows with every commit (PEP 440), so that pip upgrades."""
    if (ROOT / "PKG-INFO").exists():  # in a source distribution
        return str(re.findall(r"^Version: (.*)$", (ROOT / "PKG-INFO").read_text(), re.MULTILINE)[0])
    if not os.environ.get("RCPTUNE_VERSION") and not (ROOT / ".git").exists():
        return "0.0.0"
    name = os.environ.get("RCPTUNE_VERSION") or describe()
    parts = re.fullmatch(r"v?(\d+(?:\.\d+)*)(?:-?(a|b|rc|alpha|beta)\.?(\d+))?(?:-(\d+)-(g[0-9a-f]+))?", name)
    if not parts:
        sys.exit(f"{name} is not a version such as v1.2.0 or v1.2.0-rc1")
    number, stage, stage_number, commits, commit = parts.groups("")
    stage = {"alpha": "a", "beta": "b"}.get(stage, stage)
    return number + stage + stage_number + (f".post{commits}+{commit}" if commits not in ("", "0") else "")


def go_build(binary: Path, release: str, *flags: str, linker: str = "") -> subprocess.CompletedProcess[str]:
    linker += f" -s -w -X github.com/rcptune/rcptune/internal/version.release=v{release}"
    command = ["go", "build", "-trimpath", *flags, "-ldflags", linker.strip(), "-o", str(binary), "./cmd/rcptune"]
    environment = {**os.environ, "CGO_ENABLED": "1", "MACOSX_DEPLOYMENT_TARGET": OLDEST_MACOS}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


def platforms(system: str, machine: str, is_static: bool) -> list[str]:
    if system == "darwin":
        return [f"macosx_{OLDEST_MACOS.replace('.', '_')}_{'x86_64' if machine == 'amd64' else machine}"]
    if system == "windows":
        return [f"win_{machine}"]
    name = LINUX_MACHINES.get(machine, machine)
    if is_static:
        # It needs no C library at all. These are the tags that every pip since 19.3 takes for that.
        return [f"manylinux2014_{name}", f"manylinux_2_17_{name}", f"musllinux_1_1_{name}"]
    return [f"{system}_{name}"]  # for this machine only


def compile_binary(release: str) -> Binary:
    if shutil.which("go") is None or not (ROOT / "go.mod").exists():
        sys.exit("rcptune is built from its whole repository, with Go and a C compiler; or install a wheel")
    system, machine = output("go", "env", "GOOS", "GOARCH").split()
    with tempfile.TemporaryDirectory() as folder:
        binary = Path(folder, "rcptune")
        # With these tags, nothing is left that would load a library at run time.
        static = ["-tags=netgo,osusergo,sqlite_omit_load_extension"]
        linker = "-linkmode=external -extldflags=-static"
        is_static = system == "linux" and go_build(binary, release, *static, linker=linker).returncode == 0
        if not is_static and (built := go_build(binary, release)).returncode != 0:
            sys.exit(built.stderr)
        return Binary(binary.read_bytes(), platforms(system, machine, is_static))
