"""Plots an observable of meron's JSON results against a parameter, a table, or a fit."""

import argparse
import importlib
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from . import draw
from .documents import load_json
from .selection import InputError

# Runs a script in another Python, which gets this package but nothing else of its folder: that may
# be the site-packages of a venv.
RESTART = """import sys
sys.path[0] = sys.argv[1]
del sys.argv[:2]
import meron_figures, os, runpy
sys.path[0] = os.path.dirname(os.path.realpath(sys.argv[0]))
runpy.run_path(sys.argv[0], run_name="__main__")
"""


def require_matplotlib() -> None:
    """If this Python lacks matplotlib, starts the script again in the first one that has it."""
    try:
        importlib.import_module("matplotlib.figure")
        return
    except ImportError as error:
        reason = str(error)
    pythons = (shutil.which("python3", path=folder) for folder in [*os.get_exec_path(), "/usr/bin"])
    probe = "import sys, matplotlib.figure; sys.exit(sys.version_info < (3, 10))"
    folder = str(Path(__file__).parents[1])
    for python in dict.fromkeys(filter(None, pythons)):
        if "MERON_PLOT_RESTARTED" in os.environ or not os.path.isfile(sys.argv[0]):
            break
        if subprocess.run([python, "-c", probe], cwd="/", capture_output=True).returncode == 0:
            os.execve(python, [python, "-c", RESTART, folder, *sys.argv],
                      os.environ | {"MERON_PLOT_RESTARTED": "1"})
    install = shlex.join([sys.executable, "-m", "pip", "install", "matplotlib"])
    raise InputError(f"matplotlib is missing ({reason}); install it for any python3 on the PATH, "
                     f"as with 'sudo apt install python3-matplotlib' or '{install}', and run this "
                     "again")


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="meron-plot", description=__doc__,
        epilog="example: meron-plot pair_susceptibility scan.json --against size --log xy")
    parser.add_argument("observable", help="an observable, a table, or the form of a fit")
    parser.add_argument("results", nargs="+", type=Path,
                        help="files from meron --output, or from meron fit --json")
    parser.add_argument("--against", metavar="NAME",
                        help="a parameter or a column; by default the scanned one, tau or "
                             "distance")
    parser.add_argument("--where", metavar="NAME=VALUE", action="append", default=[],
                        help="only these points or rows, such as size=16x16 or dy=0; repeatable")
    parser.add_argument("--log", choices=["x", "y", "xy"], help="logarithmic axes")
    parser.add_argument("--output", metavar="FILE", type=Path,
                        help=".png, .pdf or .svg; by default OBSERVABLE.png")
    options = parser.parse_args()
    output = options.output or Path(f"{options.observable}.png")
    try:
        require_matplotlib()
        figure = draw(options.observable, map(load_json, options.results), against=options.against,
                      where=options.where, log=options.log or "", sources=options.results)
        if output.suffix not in (".png", ".pdf", ".svg"):
            raise InputError(f"--output {output} is no picture; end it in .png, .pdf or .svg")
        figure.savefig(output, dpi=150)
    except (InputError, OSError) as error:
        print(f"meron-plot: {error}", file=sys.stderr)
        sys.exit(2)
    print(output)
