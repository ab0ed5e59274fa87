"""Builds the wheel (PEP 517), which needs Go and a C compiler.

It has no requirement, so that it also works on clusters without access to an index.
Run as a script, it takes the folder for the wheel.
"""

from __future__ import annotations

import base64
import hashlib
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent


def compile_binary(release: str) -> bytes:
    if shutil.which("go") is None or not (HERE.parent / "go.mod").exists():
        sys.exit("rcptune is built from its whole repository, with Go and a C compiler; or install a wheel")
    with tempfile.TemporaryDirectory() as folder:
        binary = Path(folder, "rcptune")
        flags = f"-s -w -X github.com/rcptune/rcptune/internal/version.release={release}"
        command = ["go", "build", "-trimpath", "-ldflags", flags, "-o", str(binary), "./cmd/rcptune"]
        subprocess.run(command, cwd=HERE.parent, env={**os.environ, "CGO_ENABLED": "1"}, check=True)
        return binary.read_bytes()


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    release = os.environ.get("RCPTUNE_VERSION", "")
    numbered = re.fullmatch(r"v?(\d+(?:\.\d+)*)", release)
    version = numbered[1] if numbered else "0.0.0"
    tag = "py3-none-" + re.sub(r"[-.]", "_", sysconfig.get_platform())
    info, binary = f"rcptune-{version}.dist-info", "rcptune/bin/rcptune" + (sysconfig.get_config_var("EXE") or "")

    files = {f"rcptune/{path.name}": path.read_bytes() for path in sorted((HERE / "rcptune").glob("*.py"))}
    files.update({binary: compile_binary(release), "rcptune/py.typed": b""})
    for name, text in {
        "METADATA": f"Metadata-Version: 2.1\nName: rcptune\nVersion: {version}\nRequires-Python: >=3.9\n"
        "Summary: Learns how best to schedule resource-constrained projects\n",
        "WHEEL": f"Wheel-Version: 1.0\nGenerator: rcptune\nRoot-Is-Purelib: false\nTag: {tag}\n",
        "entry_points.txt": "[console_scripts]\nrcptune = rcptune.__main__:main\n",
    }.items():
        files[f"{info}/{name}"] = text.encode()
    record = ""
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(data)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = f"rcptune-{version}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, wheel), "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == binary else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return wheel


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
