"""Finds the tools that the build of the module needs, and checks that they work.

CMake runs this file, with its prefixes as arguments, for the folder of pybind11's headers.
"""

import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

Version = tuple[int, ...]

LEAST_CMAKE = (3, 22)
# The first release that supports this Python.
LEAST_PYBIND11 = {10: (2, 10), 11: (2, 10), 12: (2, 11)}.get(sys.version_info.minor, (2, 13))


class Tool(NamedTuple):
    path: str
    environment: Mapping[str, str]  # in which it runs
    version: Version  # empty if it does not run


def dotted(version: Version) -> str:
    return ".".join(map(str, version))


def copies_of(names: Iterable[str], environments: list[Mapping[str, str]]) -> Iterator[Tool]:
    """Each program of these names on the PATH, or in a venv that was not activated."""
    folders = [*filter(None, os.get_exec_path()), sysconfig.get_path("scripts")]
    paths = (shutil.which(name, path=folder) for folder in folders for name in names)
    for path in dict.fromkeys(filter(None, paths)):
        for environment in environments:
            try:
                done = subprocess.run([path, "--version"], env=environment, capture_output=True)
                found = None if done.returncode else re.search(rb"(\d+)\.(\d+)", done.stdout)
            except OSError:
                found = None
            if found:
                break
        yield Tool(path, environment, tuple(map(int, found.groups())) if found else ())


def cmakes() -> Iterator[Tool]:
    """A CMake from pip is a script that imports its package, which pip's isolation hides."""
    isolation = ("PYTHONPATH", "PYTHONNOUSERSITE")
    outside = {name: value for name, value in os.environ.items() if name not in isolation}
    return copies_of(["cmake", "cmake3"], [os.environ, outside])


def require_cmake() -> Tool:
    faults = ""
    for tool in cmakes():
        if tool.version >= LEAST_CMAKE:
            return tool
        faults += f", {tool.path} " + (f"is {dotted(tool.version)}" if tool.version else "fails")
    sys.exit(f"meron needs CMake {dotted(LEAST_CMAKE)} or later{faults.replace(',', ', but', 1)}. "
             "On Debian and Ubuntu install the package cmake. Without root: pip install cmake.")


def require_compiler() -> None:
    names = os.environ.get("CXX", "").split()[:1] or ["c++", "g++", "clang++"]
    if not any(map(shutil.which, names)):
        sys.exit(f"meron needs a C++20 compiler, but found no {' or '.join(names)}. On Debian and "
                 "Ubuntu install the package g++. Elsewhere name one in CXX.")


def generator_options(environment: Mapping[str, str]) -> list[str]:
    """A Ninja from pip may fail as a CMake from pip does."""
    for tool in copies_of(["ninja"], [environment]):
        if tool.version:
            return ["-GNinja", f"-DCMAKE_MAKE_PROGRAM={tool.path}"]
    if not (shutil.which("make") or shutil.which("gmake")):
        sys.exit("meron needs make or a ninja that runs. On Debian and Ubuntu install the package "
                 "make. Without root: pip install ninja.")
    return []


def pybind11s(prefixes: list[str]) -> Iterator[tuple[Path, Version]]:
    """The folder and version of each copy. Those from pip are found despite its isolation."""
    prefixes = [*os.environ.get("CMAKE_PREFIX_PATH", "").split(os.pathsep), *prefixes, sys.prefix,
                sys.base_prefix, os.environ.get("CONDA_PREFIX", ""),
                "/opt/homebrew", "/usr/local", "/usr"]
    packages = [*sys.path, *site.getsitepackages(), site.getusersitepackages()]
    folders = [Path(package, "pybind11/include") for package in packages if package]
    folders += [Path(prefix, below) for prefix in prefixes if prefix for below in ("include", "")]
    for folder in dict.fromkeys(folders):
        if os.path.isfile(header := folder / "pybind11/detail/common.h"):
            numbers = re.findall(rb"#define PYBIND11_VERSION_M..OR (\d+)", header.read_bytes())
            yield folder, tuple(map(int, numbers))


def find_pybind11(prefixes: list[str]) -> Path | None:
    return next((path for path, version in pybind11s(prefixes) if version >= LEAST_PYBIND11), None)


def require_pybind11(prefixes: list[str]) -> Path:
    if found := find_pybind11(prefixes):
        return found
    faults = "".join(f", {path} has {dotted(version)}" for path, version in pybind11s(prefixes))
    sys.exit(f"meron needs pybind11 {dotted(LEAST_PYBIND11)} or later"
             f"{faults.replace(',', ', but', 1)}. On Debian and Ubuntu install the package "
             "pybind11-dev. Without root: pip install --upgrade pybind11.")


def missing_packages(prefixes: list[str]) -> list[str]:
    """The requirements with which pip can make up for this system."""
    has_cmake = any(tool.version >= LEAST_CMAKE for tool in cmakes())
    return ([] if find_pybind11(prefixes) else [f"pybind11>={dotted(LEAST_PYBIND11)}"]) + (
        [] if has_cmake else [f"cmake>={dotted(LEAST_CMAKE)}"])


if __name__ == "__main__":
    print(require_pybind11(sys.argv[1:]))
