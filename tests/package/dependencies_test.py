"""How CMake comes by the libraries. Nothing is compiled, and all addresses are local files."""

import hashlib
import os
import re
import shutil
import subprocess
import tarfile
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def eigen(world, major, file="Eigen/src/Core/util/Macros.h"):
    return {"Eigen/Core": "", file: f"#define EIGEN_WORLD_VERSION {world}\n"
            f"#define EIGEN_MAJOR_VERSION {major}\n#define EIGEN_MINOR_VERSION 7\n"}


STAND_INS = {
    "eigen": eigen(3, 4) | {"COPYING.MPL2": "", "unsupported/Eigen/FFT": ""},
    "CLI11": {"include/CLI/App.hpp": "", "include/CLI/Version.hpp":
              "#define CLI11_VERSION_MAJOR 2\n#define CLI11_VERSION_MINOR 4\n"},
    "json": {"include/nlohmann/json.hpp": "#define NLOHMANN_JSON_VERSION_MAJOR 3  // and\n"
             "#define NLOHMANN_JSON_VERSION_MINOR 11\n"},
    "tomlplusplus": {"include/toml++/toml.h": "", "include/toml++/impl/version.hpp":
                     "#define TOML_LIB_MAJOR 3\n#define TOML_LIB_MINOR 4\n"}}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


class DependenciesTest(unittest.TestCase):
    def setUp(self):
        """A copy of meron that pins the stand-ins, and a system that has no library."""
        self.folder = Path(tempfile.mkdtemp(prefix="meron ")).resolve()
        self.addCleanup(shutil.rmtree, self.folder)
        self.source, self.server, self.system = (self.folder / name
                                                 for name in ("meron", "server", "system"))
        self.server.mkdir()
        shutil.copytree(ROOT / "examples/cmake", self.source / "examples/cmake")
        examples = [f"examples/{path.name}" for path in (ROOT / "examples").iterdir()
                    if path.name != "cmake"]
        for name in ("CMakeLists.txt", "LICENSE", "CITATION.cff", "docs", "include", *examples):
            (self.source / name).symlink_to(ROOT / name)
        pins = self.source / "examples/cmake/releases.cmake"
        text, count = re.subn(r"(release (\w+)(-[\d.]+) \S+)\s+https://\S+\s+[0-9a-f]{64}\)",
                              self.pin, pins.read_text())
        self.assertEqual((count, "https:" in text), (4, False))
        pins.write_text(text)

    def pin(self, match):
        stem = match[2] + match[3]
        archive = self.server / f"{stem}.tar.gz"
        with tarfile.open(archive, "w:gz") as packed:
            packed.add(write(self.folder / stem, STAND_INS[match[2]]), stem)
        return f"{match[1]} {archive.as_uri()} {hashlib.sha256(archive.read_bytes()).hexdigest()})"

    def configure(self, *options, source=None, build="build", status=0, **variables):
        """Returns the messages, on one line."""
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith("MERON_FETCH")}
        done = subprocess.run(
            ["cmake", "-S", source or self.source, "-B", self.folder / build,
             f"-DCMAKE_FIND_ROOT_PATH={self.system}", "-DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY",
             "-DCMAKE_FIND_ROOT_PATH_MODE_INCLUDE=ONLY", "-DCMAKE_DISABLE_FIND_PACKAGE_MPI=ON",
             "-DMERON_BUILD_TESTS=OFF", "-DMERON_BUILD_EXAMPLES=OFF", "-DMERON_PYTHON=true",
             "-DCMAKE_HAVE_LIBC_PTHREAD=ON", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", *options],
            env=environment | variables, capture_output=True, text=True)
        self.assertEqual(done.returncode, status, done.stderr)
        return " ".join(done.stderr.split())

    def commands(self, build="build"):
        return (self.folder / build / "compile_commands.json").read_text()

    def consumer(self, line):
        return write(self.folder, {"main.cpp": "", "CMakeLists.txt": (
            f"cmake_minimum_required(VERSION 3.16)\nproject(consumer CXX)\n{line}\n"
            "add_executable(main main.cpp)\ntarget_link_libraries(main meron::meron)\n")})

    def test_what_is_missing_is_fetched_once_and_an_installed_copy_keeps_its_eigen(self):
        self.assertEqual(self.configure().count("Fetching file:"), 4)
        for name in STAND_INS:
            self.assertIn(f"build/fetched/{name}-", self.commands())
        shutil.rmtree(self.server)
        self.assertNotRegex(self.configure("-DMERON_BUILD_DRIVER=OFF"), "Fetching")
        subprocess.run(["cmake", "--install", self.folder / "build", "--prefix", self.folder / "a"],
                       check=True, capture_output=True)
        shutil.rmtree(self.folder / "build")
        self.system.mkdir()
        (self.folder / "a").rename(self.system / "usr")
        consumer = self.consumer("find_package(meron 1.0 REQUIRED)")
        self.configure(source=consumer)
        self.assertIn("meron/eigen3", self.commands())
        for name in STAND_INS["eigen"]:
            self.assertTrue((self.system / "usr/share/meron/eigen3" / name).exists(), name)

        shutil.rmtree(self.system / "usr/share/meron")
        self.assertIn("libeigen3-dev", self.configure(source=consumer, status=1))
        write(self.system / "usr/include/eigen3", eigen(3, 5, "Eigen/Version"))
        self.configure(source=consumer)
        self.assertIn("system/usr/include/eigen3", self.commands())

    def test_nothing_is_fetched_against_the_wish_of_the_user(self):
        for told in (self.configure(MERON_FETCH="OFF", status=1),
                     self.configure("-DMERON_FETCH=OFF", MERON_FETCH="ON", status=1),
                     self.configure("-UMERON_FETCH", "-DFETCHCONTENT_FULLY_DISCONNECTED=ON",
                                    status=1)):
            self.assertRegex(told, r"needs Eigen 3\.4 or later\. .* libeigen3-dev.*FETCH")
        self.assertFalse((self.folder / "build/fetched").exists())

    def test_a_consumer_must_ask_for_a_download(self):
        consumer = self.consumer("add_subdirectory(meron)")
        self.assertIn("-DMERON_FETCH=ON", self.configure(source=consumer, status=1))
        self.assertFalse((self.folder / "build/meron/fetched").exists())
        self.assertEqual(self.configure("-DMERON_FETCH=ON", source=consumer).count("Fetching"), 1)

    def test_bare_headers_are_taken_unless_they_are_too_old(self):
        old = write(self.system / "usr/include/eigen3", eigen(3, 3))
        write(self.system / "usr/share/eigen3/cmake", {"Eigen3Config.cmake": (
            "add_library(Eigen3::Eigen INTERFACE IMPORTED)\n"
            f'target_include_directories(Eigen3::Eigen INTERFACE "{old}")\n')})
        for name in ("CLI11", "json", "tomlplusplus"):
            write(self.system / "usr", STAND_INS[name])
        self.assertIn("eigen3 has 3.3.", self.configure("-DMERON_FETCH=OFF", status=1))
        self.assertEqual(self.configure("-DMERON_FETCH=ON").count("Fetching"), 1)
        self.assertNotIn(str(old), self.commands())
        own = write(self.system / "home/eigen", eigen(3, 4))
        self.configure(f"-DEigen3_ROOT={own}")
        self.assertIn(str(own), self.commands())

    def test_a_failed_download_names_the_way_out(self):
        saved = self.server.rename(self.folder / "saved")
        self.assertRegex(self.configure(status=1), "Fetching it failed.* MERON_FETCH_FROM=FOLDER")
        (archive,) = saved.glob("CLI11*")
        archive.write_text("the page of a proxy")
        self.assertRegex(self.configure(MERON_FETCH_FROM=str(saved)),
                         "meron-cli is left out.*CLI11.* has the SHA-256 ")
        archive.unlink()
        self.assertRegex(self.configure("-DCMAKE_REQUIRE_FIND_PACKAGE_CLI11=ON", status=1,
                                        MERON_FETCH_FROM=str(saved)), "There is no .*CLI11")

    def test_the_scripts_go_on_without_root(self):
        programs = write(self.folder / "bin", {
            "id": "#!/bin/sh\necho 1000", "dpkg-query": "#!/bin/sh\nexit 1",
            "apt-get": "#!/bin/sh\necho apt-get ran >&2",
            "sudo": '#!/bin/sh\n[ "$1" = -n ] || echo sudo asked >&2; exit 1'})
        for program in programs.iterdir():
            program.chmod(0o755)
        done = subprocess.run(
            ["bash", "-euc", 'source "$0"; install_packages make; echo on',
             ROOT / "examples/setup.sh"], capture_output=True, text=True,
            env=os.environ | {"PATH": f"{programs}:{os.environ['PATH']}"})
        self.assertEqual((done.stdout, done.stderr),
                         ("on\n", "Without root, going on without the packages make.\n"))


if __name__ == "__main__":
    unittest.main()
