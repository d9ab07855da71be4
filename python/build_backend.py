"""Builds the wheel. As pip's backend it compiles the library first; as a script it is given one.

It uses the standard library alone, so that pip needs nothing but the .NET SDK and a C compiler.
"""

import base64
import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
SUFFIXES = (".so", ".dylib", ".dll")
MACHINES = {"x64": "x86_64", "arm64": "aarch64"}
OTHER_TAGS = {
    "osx-arm64": "macosx_12_0_arm64",
    "osx-x64": "macosx_12_0_x86_64",
    "win-x64": "win_amd64",
    "win-arm64": "win_arm64",
}


def version() -> str:
    """That of the .NET packages."""
    return (ROOT / "Directory.Build.props").read_text().split("<Version>")[1].split("<")[0]


def metadata() -> str:
    project = tomllib.loads((HERE / "pyproject.toml").read_text())["project"]
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {project['name']}",
        f"Version: {version()}",
        f"Summary: {project['description']}",
        f"License: {project['license']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {needed}" for needed in project["dependencies"]),
    ]
    return "\n".join(lines) + "\n"


def platform_tag(library: bytes, runtime: str) -> str:
    """On Linux it names the newest C library whose functions are used."""
    if runtime in OTHER_TAGS:
        return OTHER_TAGS[runtime]
    machine = MACHINES[runtime.rsplit("-", 1)[1]]
    minors = [int(minor) for minor in re.findall(rb"\0GLIBC_2\.(\d+)", library)]
    return f"manylinux_2_{max(minors)}_{machine}" if minors else f"linux_{machine}"


def write_wheel(library: Path, runtime: str, folder: Path) -> str:
    native = library.read_bytes()
    tag = f"py3-none-{platform_tag(native, runtime)}"
    info = f"markovsolver-{version()}.dist-info"
    sources = sorted(path for path in (HERE / "markovsolver").iterdir() if path.suffix in (".py", ".typed"))
    files = {f"markovsolver/{path.name}": path.read_bytes() for path in sources} | {
        "markovsolver/_version.py": f'VERSION = "{version()}"\n'.encode(),
        f"markovsolver/libmarkovsolver{library.suffix}": native,
        "markovsolver/markovsolver.h": (ROOT / "src/Native/c/markovsolver.h").read_bytes(),
        f"{info}/LICENSE": (ROOT / "LICENSE").read_bytes(),
        f"{info}/METADATA": metadata().encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: markovsolver\nRoot-Is-Purelib: false\nTag: {tag}\n".encode(),
    }

    def record(name: str) -> str:
        digest = base64.urlsafe_b64encode(hashlib.sha256(files[name]).digest()).rstrip(b"=").decode()
        return f"{name},sha256={digest},{len(files[name])}\n"

    files[f"{info}/RECORD"] = ("".join(map(record, files)) + f"{info}/RECORD,,\n").encode()
    wheel = folder / f"markovsolver-{version()}-{tag}.whl"
    partial = wheel.with_suffix(".partial")
    with zipfile.ZipFile(partial, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    os.replace(partial, wheel)
    return wheel.name


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    """Compiles for this very processor, which takes a few minutes."""
    if shutil.which("dotnet") is None:
        sys.exit("Building markovsolver needs the .NET 10 SDK, and dotnet is not on the PATH. Install it, or use a wheel.")
    system = {"linux": "linux", "darwin": "osx"}.get(sys.platform, "win")
    runtime = system + ("-arm64" if platform.machine().lower() in ("arm64", "aarch64") else "-x64")
    with tempfile.TemporaryDirectory() as work:
        settings = ["PublishAot=true", "NativeLib=Shared", "IlcInstructionSet=native", "DebugType=none", "RunAnalyzers=false"]
        subprocess.run(
            ["dotnet", "publish", "src/Native", "-c", "Release", "-r", runtime, "-o", work, "--disable-build-servers",
             "--artifacts-path", f"{work}/build", *(f"-p:{setting}" for setting in settings)],
            cwd=ROOT, check=True)
        library = next(path for path in Path(work).glob("markovsolver.*") if path.suffix in SUFFIXES)
        return write_wheel(library, runtime, Path(wheel_directory))


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """The whole repository, as git has it."""
    name = f"markovsolver-{version()}"
    tracked = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, capture_output=True, text=True).stdout
    with tarfile.open(Path(sdist_directory, f"{name}.tar.gz"), "w:gz") as archive:
        for path in filter(None, tracked.split("\0")):
            archive.add(ROOT / path, f"{name}/{path}")
        content = metadata().encode()
        entry = tarfile.TarInfo(f"{name}/PKG-INFO")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return f"{name}.tar.gz"


if __name__ == "__main__":
    print(write_wheel(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3])))
