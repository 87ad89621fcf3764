#!/usr/bin/env bash
# Installs what is missing, builds the driver and reproduces the paper: run.sh quick|full FOLDER
set -euo pipefail
# shellcheck source=examples/setup.sh
source "$(dirname "$0")/../setup.sh"

(($# >= 2)) || { echo "usage: $0 quick|full|draw FOLDER [--effort FACTOR]" >&2; exit 2; }
build_driver python3 python3-matplotlib
# CMake has tied meron-plot to a Python that has matplotlib.
read -ra python < <(sed -n '1s/^#!//p' "$build/bin/meron-plot")
MERON=$build/bin/meron PYTHONPATH=$root/examples/plot \
  exec "${python[@]}" -B "$root/examples/paper/reproduce.py" "$@"
