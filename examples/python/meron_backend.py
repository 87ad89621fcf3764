"""The build backend that pip calls (PEP 517 and 660): CMake builds, and this file packs.

It needs only the standard library, so an isolated build works where no package index can be
reached, as on many clusters.
"""

import base64
import hashlib
import io
import os
import platform
import re
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

import meron_tools

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

ROOT = Path(__file__).resolve().parents[2]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PROJECT = SETTINGS["project"]
VERSION = re.findall(r'version = "(.+)"',
                     (ROOT / "include/meron/version.hpp").read_text(encoding="utf-8"))[0]
RELEASE = f"{PROJECT['name']}-{VERSION}"
DIST_INFO = f"{RELEASE}.dist-info"
SCRIPTS = f"{RELEASE}.data/scripts/"

# An editable install has the Python files in the clone, and the extension beside this module.
EXTENSION_FINDER = b"""import sys
from importlib.machinery import PathFinder


class Finder:
    @staticmethod
    def find_spec(name, path=None, target=None):
        return PathFinder.find_spec(name, __path__) if name == "meron._core" else None


sys.meta_path.insert(0, Finder)
"""


def metadata() -> bytes:
    lines = ["Metadata-Version: 2.2", f"Name: {PROJECT['name']}", f"Version: {VERSION}",
             f"Summary: {PROJECT['description']}", f"License: {PROJECT['license']['text']}",
             f"Requires-Python: {PROJECT['requires-python']}",
             "Description-Content-Type: text/markdown"]
    lines += [f"Requires-Dist: {package}" for package in PROJECT["dependencies"]]
    for extra, packages in PROJECT["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f'Requires-Dist: {package}; extra == "{extra}"' for package in packages]
    return "\n".join([*lines, "", ""]).encode() + Path(ROOT, PROJECT["readme"]).read_bytes()


def platform_tag() -> str:
    name = sysconfig.get_platform()
    if name.startswith("macosx"):
        # CMake builds for this Mac, whatever Python itself was built for. From macOS 11 on, pip
        # knows only the minor version 0.
        _, release, machine = name.split("-", 2)
        release = os.environ.get("MACOSX_DEPLOYMENT_TARGET") or platform.mac_ver()[0] or release
        if machine not in ("arm64", "x86_64"):
            machine = platform.machine()
        major, minor, *_ = map(int, f"{release}.0".split("."))
        major = max(major, 11) if machine == "arm64" else major
        name = f"macosx-{major}.{minor if major < 11 else 0}-{machine}"
    return re.sub("[-.]", "_", name)


def wheel_tag() -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    return f"{python}-{python}{sys.abiflags}-{platform_tag()}"


def dist_info() -> dict[str, bytes]:
    wheel = f"Wheel-Version: 1.0\nGenerator: meron\nRoot-Is-Purelib: false\nTag: {wheel_tag()}\n"
    scripts = "".join(f"{name} = {entry}\n" for name, entry in PROJECT["scripts"].items())
    return {f"{DIST_INFO}/METADATA": metadata(),
            f"{DIST_INFO}/WHEEL": wheel.encode(),
            f"{DIST_INFO}/entry_points.txt": f"[console_scripts]\n{scripts}".encode(),
            f"{DIST_INFO}/LICENSE": (ROOT / "LICENSE").read_bytes()}


def cmake_arguments() -> list[str]:
    return shlex.split(os.environ.get("CMAKE_ARGS", ""))


def named_prefixes() -> list[str]:
    return [prefix for word in cmake_arguments()
            if re.match(r"(-D)?(CMAKE_(PREFIX|INCLUDE)_PATH|pybind11_ROOT)\b", word)
            for prefix in word.partition("=")[2].split(";")]


def built_files(own_folder: Path) -> dict[str, bytes]:
    """Builds in MERON_BUILD_DIR, with all that is already compiled there, or else in `own_folder`.

    Returns the files by their names in a wheel.
    """
    tool = meron_tools.require_cmake()

    def cmake(*arguments: str | Path) -> None:
        if subprocess.run([tool.path, *arguments], env=tool.environment).returncode != 0:
            sys.exit("The module meron was not built; the reason is above.")

    folder = Path(os.environ.get("MERON_BUILD_DIR") or own_folder).resolve()
    options = ["-DMERON_BUILD_PYTHON=ON", f"-DPython_EXECUTABLE={sys.executable}"]
    # CMake may run outside pip's isolation, where it does not see what pip has just installed.
    if pybind11 := meron_tools.find_pybind11(named_prefixes()):
        options.append(f"-Dpybind11_ROOT={pybind11}")
    if not os.environ.get("MERON_BUILD_DIR"):
        options += ["-DMERON_BUILD_EXAMPLES=OFF", "-DMERON_BUILD_TESTS=OFF",
                    "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON"]
    if not (folder / "CMakeCache.txt").exists():
        meron_tools.require_compiler()
        if "CMAKE_GENERATOR" not in os.environ:
            options += meron_tools.generator_options(tool.environment)
    cmake("-S", ROOT, "-B", folder, "--log-level=WARNING", "--no-warn-unused-cli", *options,
          *cmake_arguments())
    build: list[str | Path] = ["--build", folder, "--config", "Release", "--target"]
    if not (jobs := os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL")):
        # There are few units, all long. Sharing the cores among all leaves none idle at the end.
        cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
        cmake(*build, "meron-build-jobs")
        jobs = subprocess.check_output([folder / "meron-build-jobs", str(3 * cores)], text=True)
    cmake(*build, "meron-python", "meron-cli", "--parallel", jobs.strip())
    with tempfile.TemporaryDirectory(prefix="meron-") as prefix:
        cmake("--install", folder, "--component", "python", "--prefix", prefix, "--strip")
        return {re.sub("^scripts/", SCRIPTS, path.relative_to(prefix).as_posix()): path.read_bytes()
                for path in sorted(Path(prefix).rglob("*")) if path.is_file()}


def record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(content)}\n"


def write_wheel(wheel_directory: str, files: dict[str, bytes]) -> str:
    files = files | dist_info()
    record = "".join(record_line(*entry) for entry in files.items()) + f"{DIST_INFO}/RECORD,,\n"
    files[f"{DIST_INFO}/RECORD"] = record.encode()
    name = f"{RELEASE}-{wheel_tag()}.whl"
    with zipfile.ZipFile(Path(wheel_directory, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path.startswith(SCRIPTS) else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def get_requires_for_build_wheel(config_settings: object = None) -> list[str]:
    """An index is asked only for what the system lacks, or has too old."""
    return meron_tools.missing_packages(named_prefixes())


def prepare_metadata_for_build_wheel(metadata_directory: str,
                                     config_settings: object = None) -> str:
    Path(metadata_directory, DIST_INFO).mkdir()
    for name, content in dist_info().items():
        Path(metadata_directory, name).write_bytes(content)
    return DIST_INFO


def build_wheel(wheel_directory: str, config_settings: object = None,
                metadata_directory: str | None = None) -> str:
    with tempfile.TemporaryDirectory(prefix="meron-") as scratch:
        return write_wheel(wheel_directory, built_files(Path(scratch)))


get_requires_for_build_editable = get_requires_for_build_wheel
prepare_metadata_for_build_editable = prepare_metadata_for_build_wheel


def build_editable(wheel_directory: str, config_settings: object = None,
                   metadata_directory: str | None = None) -> str:
    """The build folder stays, so installing again compiles only what has changed."""
    built = built_files(ROOT / "build" / f"editable-{wheel_tag()}")
    files = {name: content for name, content in built.items() if name.startswith(SCRIPTS)}
    files |= {f"_meron_editable/{Path(name).name}": content for name, content in built.items()
              if name.startswith("meron/_core.") and not name.endswith(".pyi")}
    files["_meron_editable/__init__.py"] = EXTENSION_FINDER
    files["meron.pth"] = os.fsencode(
        f"{ROOT}/examples/python/src\n{ROOT}/examples/plot\nimport _meron_editable\n")
    return write_wheel(wheel_directory, files)


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    def source_only(entry: tarfile.TarInfo) -> tarfile.TarInfo | None:
        entry.uid, entry.gid, entry.uname, entry.gname = 0, 0, "", ""
        is_cache = Path(entry.name).name.startswith((".", "__pycache__"))
        return None if is_cache else entry

    name = f"{RELEASE}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for part in SETTINGS["tool"]["meron"]["sdist"]:
            archive.add(ROOT / part, f"{RELEASE}/{part}", filter=source_only)
        entry = tarfile.TarInfo(f"{RELEASE}/PKG-INFO")
        entry.size = len(metadata())
        archive.addfile(entry, io.BytesIO(metadata()))
    return name
