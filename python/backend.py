"""Builds the package (PEP 517 and 660), which needs Go and a C compiler.

It has no requirement, so that it also works on clusters without access to an index.
Run as a script, it takes the folder for the wheel.
"""

from __future__ import annotations

import base64
import hashlib
import io
import os
import sys
import tarfile
import zipfile
from pathlib import Path

import compiler

PACKAGE = compiler.ROOT / "python" / "rcptune"
BINARY = "rcptune/bin/rcptune" + (".exe" if os.name == "nt" else "")


def metadata(version: str) -> str:
    return (
        f"Metadata-Version: 2.1\nName: rcptune\nVersion: {version}\nRequires-Python: >=3.9\n"
        "Summary: Learns how best to schedule resource-constrained projects\n"
        'Requires-Dist: cloudpickle; sys_platform != "linux"\n'
    )


def write_wheel(folder: str, version: str, platforms: list[str], files: dict[str, bytes]) -> str:
    info = f"rcptune-{version}.dist-info"
    tags = "".join(f"Tag: py3-none-{platform}\n" for platform in platforms)
    files[f"{info}/METADATA"] = metadata(version).encode()
    files[f"{info}/WHEEL"] = f"Wheel-Version: 1.0\nGenerator: rcptune\nRoot-Is-Purelib: false\n{tags}".encode()
    files[f"{info}/entry_points.txt"] = b"[console_scripts]\nrcptune = rcptune.__main__:main\n"
    record = ""
    for name, data in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
        record += f"{name},sha256={digest},{len(data)}\n"
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()

    wheel = f"rcptune-{version}-py3-none-{'.'.join(platforms)}.whl"
    with zipfile.ZipFile(Path(folder, wheel), "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if name == BINARY else 0o100644) << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED, compresslevel=3)
    return wheel


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    version = compiler.version()
    binary = compiler.compile_binary(version)
    files = {f"rcptune/{path.name}": path.read_bytes() for path in sorted(PACKAGE.glob("*.py"))}
    files.update({BINARY: binary.content, "rcptune/py.typed": b""})
    return write_wheel(wheel_directory, version, binary.platforms, files)


def build_editable(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Changes to the Python files count at once. Those to the Go files need another installation."""
    version = compiler.version()
    binary = compiler.compile_binary(version)
    path = PACKAGE.parent / BINARY
    path.parent.mkdir(exist_ok=True)
    path.unlink(missing_ok=True)  # it may be running
    path.write_bytes(binary.content)
    path.chmod(0o755)
    return write_wheel(wheel_directory, version, binary.platforms, {"rcptune.pth": f"{PACKAGE.parent}\n".encode()})


def source_files() -> list[str]:
    if (compiler.ROOT / ".git").exists():
        return compiler.output("git", "ls-files", "-z").strip("\0").split("\0")
    return sorted(str(path.relative_to(compiler.ROOT)) for path in compiler.ROOT.rglob("*") if path.is_file())


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """Pack the whole repository, with a pyproject.toml at its top."""
    version = compiler.version()
    project = (PACKAGE.parent / "pyproject.toml").read_text().replace('["."]', '["python"]')
    added = {"PKG-INFO": metadata(version).encode(), "pyproject.toml": project.encode()}
    top = f"rcptune-{version}"
    with tarfile.open(Path(sdist_directory, f"{top}.tar.gz"), "w:gz") as archive:
        for name in source_files():
            if name not in added:
                archive.add(compiler.ROOT / name, f"{top}/{name}")
        for name, data in added.items():
            entry = tarfile.TarInfo(f"{top}/{name}")
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return f"{top}.tar.gz"


if __name__ == "__main__":
    print(Path(sys.argv[1], build_wheel(sys.argv[1])))
