"""What the build says before it compiles, and what an sdist holds."""

import importlib.metadata
import os
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

import meron

ROOT = Path(__file__).resolve().parents[2]


def call_backend(hook, root=ROOT, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "MERON_BUILD_DIR"}
    return subprocess.run(
        [sys.executable, "-c", f"import meron_backend; meron_backend.{hook}('.')"],
        env=environment | {"PYTHONPATH": str(root / "examples/python"), "MERON_FETCH": "OFF",
                           **variables},
        capture_output=True, text=True, timeout=600)


def test_the_version_is_that_of_the_library():
    assert importlib.metadata.version("meron") == meron.__version__
    assert Path(meron.__file__).with_name("py.typed").exists()


@pytest.mark.parametrize("variables, package", [
    ({"PATH": ""}, "cmake"),
    ({"CXX": "no-such-compiler"}, "g++"),
    ({"CMAKE_ARGS": "-DCMAKE_DISABLE_FIND_PACKAGE_Eigen3=ON"}, "libeigen3-dev"),
])
def test_a_missing_part_names_its_package(variables, package):
    done = call_backend("build_wheel", **variables)
    assert done.returncode != 0 and f"the package {package}." in " ".join(done.stderr.split())


def test_an_sdist_can_be_configured():
    """The last check before it would compile is that for Python.h."""
    assert call_backend("build_sdist").returncode == 0
    with tarfile.open(f"meron-{meron.__version__}.tar.gz") as archive:
        archive.extractall()
    done = call_backend("build_wheel", Path(f"meron-{meron.__version__}").resolve(),
                        CMAKE_ARGS="-DCMAKE_DISABLE_FIND_PACKAGE_Python=ON")
    assert "the package python3-dev." in " ".join(done.stderr.split())
    assert done.stderr.count("CMake Error") == 1
