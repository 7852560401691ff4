"""Builds the wheel for pip (PEP 517). CMake does the work, so nothing has to be downloaded."""

import base64
import hashlib
import os
import re
import subprocess
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

_SOURCES = ("CMakeLists.txt", "LICENSE", "README.md", "pyproject.toml", "models", "sim",
            "plugins/python")
_NEEDS = ("building bqsim needs these Debian packages: gcc make cmake pkgconf libyaml-dev "
          "libzstd-dev libjansson-dev libmd-dev libminizip-dev libexpat1-dev")


def _name() -> str:
    version, = re.findall(r"project\(bqsim VERSION (\S+)", Path("CMakeLists.txt").read_text())
    return f"bqsim-{version}"


def _build(folder: str) -> Path:
    try:
        subprocess.run(["cmake", "-S", ".", "-B", folder, "-DBQSIM_PROGRAM=OFF"], check=True)
        subprocess.run(["cmake", "--build", folder, "-j", str(os.cpu_count() or 1)], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"{error}\n{_NEEDS}") from error
    return Path(folder, "python")


def _record_line(path: str, data: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{path},sha256={digest},{len(data)}\n"


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: object = None) -> str:
    tag = "py3-none-" + re.sub("[-.]", "_", sysconfig.get_platform())
    info = _name() + ".dist-info"
    with tempfile.TemporaryDirectory() as folder:
        built = _build(folder)
        files = {str(path.relative_to(built)): path.read_bytes()
                 for path in sorted(built.glob("*/*"))}
    files[f"{info}/LICENSE"] = Path("LICENSE").read_bytes()
    files[f"{info}/WHEEL"] = (
        f"Wheel-Version: 1.0\nGenerator: bqsim\nRoot-Is-Purelib: false\nTag: {tag}\n").encode()
    record = "".join(_record_line(*item) for item in files.items()) + f"{info}/RECORD,,\n"
    files[f"{info}/RECORD"] = record.encode()

    name = f"{_name()}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = _name() + ".tar.gz"
    metadata = Path("plugins/python/METADATA.in").read_text().replace(
        "@PROJECT_VERSION@", _name().partition("-")[2])
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive, \
            tempfile.NamedTemporaryFile("w", buffering=1) as info:
        for path in _SOURCES:
            archive.add(path, f"{_name()}/{path}")
        info.write(metadata)
        archive.add(info.name, f"{_name()}/PKG-INFO")
    return name
