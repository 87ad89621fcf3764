"""What the build says before it compiles, and what a wheel and an sdist hold."""

import importlib.metadata
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tarfile
from pathlib import Path

import pytest

import meron
from conftest import MERON

ROOT = Path(__file__).resolve().parents[2]


def call_backend(hook, root=ROOT, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "MERON_BUILD_DIR"}
    return subprocess.run(
        [sys.executable, "-c", f"import meron_backend; meron_backend.{hook}('.')"],
        env=environment | {"PYTHONPATH": str(root / "examples/python"), "MERON_FETCH": "OFF",
                           **variables},
        capture_output=True, text=True, timeout=600)


@pytest.fixture
def backend(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples/python")
    return importlib.import_module("meron_backend")


def program(name, script):
    path = Path("bin", name).resolve()
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path.parent)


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
    assert Path(f"meron-{meron.__version__}/PKG-INFO").read_text().startswith(
        "Metadata-Version: 2.2\n")
    done = call_backend("build_wheel", Path(f"meron-{meron.__version__}").resolve(),
                        CMAKE_ARGS="-DCMAKE_DISABLE_FIND_PACKAGE_Python=ON")
    assert "the package python3-dev." in " ".join(done.stderr.split())
    assert done.stderr.count("CMake Error") == 1


@pytest.mark.parametrize("script, fault", [("echo cmake version 3.20.2", "is 3.20"),
                                           ("echo No module named cmake 3.30; exit 1", "fails")])
def test_an_unfit_cmake_is_named_or_replaced(backend, monkeypatch, script, fault):
    monkeypatch.setenv("PATH", program("cmake", script))
    assert backend.get_requires_for_build_wheel() == ["cmake>=3.22"]
    with pytest.raises(SystemExit, match=f"3.22 or later, but .*bin/cmake {fault}"):
        backend.build_wheel(".")
    program("cmake3", "echo cmake3 version 4.0.1")
    assert backend.get_requires_for_build_wheel() == []


def test_tools_from_pip_work_under_its_isolation(backend, monkeypatch):
    """The stand-ins fail while pip's variables are set. The build is left out."""
    hidden = '[ -z "$PYTHONPATH$PYTHONNOUSERSITE" ] || exit 1\n'
    program("ninja", hidden + "echo 1.11.1")
    scripts = program("cmake", hidden + 'echo cmake version 3.30.1; echo "$@" >> log')
    monkeypatch.setattr(sysconfig, "get_path", lambda name: scripts)  # a venv, not activated
    variables = {"PATH": "", "PYTHONPATH": "isolated", "PYTHONNOUSERSITE": "1",
                 "CXX": shutil.which("sh"), "MERON_BUILD_DIR": "folder"}
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    for name in ("CMAKE_GENERATOR", "CMAKE_BUILD_PARALLEL_LEVEL"):
        monkeypatch.delenv(name, raising=False)
    program("meron-build-jobs", "echo 17")
    Path("folder").symlink_to("bin")
    assert backend.get_requires_for_build_wheel() == []
    backend.build_wheel(".")
    log = Path("log").read_text()
    assert "-GNinja" in log and "--parallel 17\n" in log


def test_an_old_pybind11_is_named_or_replaced(backend, monkeypatch):
    header = Path("own/include/pybind11/detail/common.h")
    header.parent.mkdir(parents=True)
    header.write_text("#define PYBIND11_VERSION_MAJOR 90\n#define PYBIND11_VERSION_MINOR 9\n")
    monkeypatch.setenv("CMAKE_ARGS", "-DCMAKE_PREFIX_PATH='other;own'")
    monkeypatch.setattr(backend.meron_tools, "LEAST_PYBIND11", (90, 9))
    assert backend.get_requires_for_build_wheel() == []
    monkeypatch.setattr(backend.meron_tools, "LEAST_PYBIND11", (90, 10))
    assert backend.get_requires_for_build_wheel() == ["pybind11>=90.10"]
    with pytest.raises(SystemExit, match="90.10 or later, but .*own/include has 90.9"):
        backend.meron_tools.require_pybind11(["own"])


@pytest.mark.parametrize("python, mac, target, tag", [
    ("macosx-14-arm64", "14.5", "", "macosx_14_0_arm64"),
    ("macosx-13.2-x86_64", "15.1.1", "", "macosx_15_0_x86_64"),
    ("macosx-10.9-universal2", "10.16", "", "macosx_11_0_arm64"),
    ("macosx-10.9-x86_64", "14.5", "13.3", "macosx_13_0_x86_64"),
    ("macosx-10.9-x86_64", "10.15.7", "", "macosx_10_15_x86_64"),
    ("linux-x86_64", "", "13.3", "linux_x86_64")])
def test_the_platform_tag_is_one_that_pip_accepts(backend, monkeypatch, python, mac, target, tag):
    monkeypatch.setattr(sysconfig, "get_platform", lambda: python)
    monkeypatch.setattr(platform, "mac_ver", lambda: (mac,))
    monkeypatch.setattr(platform, "machine", lambda: "arm64")
    monkeypatch.setenv("MACOSX_DEPLOYMENT_TARGET", target)
    assert backend.wheel_tag().endswith("-" + tag)


def test_the_wheel_gives_the_driver(driver):
    done = subprocess.run([Path(sysconfig.get_path("scripts"), "meron"), "--help"], check=True,
                          capture_output=True, text=True)
    assert done.stdout == driver.run("--help").stdout


def test_meron_plot_borrows_the_matplotlib_of_another_python():
    meron.run("hubbard", size=4, beta=[1, 2], method="exact", output="scan.json")
    Path("matplotlib.py").write_text("raise ImportError('not here')")
    other = program("python3", f'PYTHONPATH= exec "{os.path.realpath(sys.executable)}" "$@"')
    done = subprocess.run(
        [Path(sysconfig.get_path("scripts"), "meron-plot"), "energy", "scan.json"],
        env=os.environ | {"PYTHONPATH": ".", "PATH": other, "MERON": ""}, capture_output=True,
        text=True)
    assert done.stdout == "energy.png\n", done.stderr


def test_an_editable_install_runs_the_files_of_the_clone():
    folder = MERON.parents[1]
    if not list(folder.glob("examples/python/_core.*")):
        pytest.skip("MERON is not in the folder in which pip has built")
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-index", "--no-deps",
                    "--ignore-installed", "--prefix", "prefix", "-e", ROOT], check=True,
                   env=os.environ | {"MERON_BUILD_DIR": str(folder), "MERON_FETCH": "OFF"})
    (paths,) = Path("prefix").rglob("meron.pth")
    script = (f"import site; site.addsitedir('{paths.parent}'); import meron, meron_figures; "
              "print(meron.__file__, meron_figures.__file__, meron.__version__)")
    found = subprocess.check_output([os.path.realpath(sys.executable), "-c", script], text=True)
    assert found == (f"{ROOT}/examples/python/src/meron/__init__.py "
                     f"{ROOT}/examples/plot/meron_figures/__init__.py {meron.__version__}\n")
    assert len(list(Path("prefix").rglob("bin/meron*"))) == 2
