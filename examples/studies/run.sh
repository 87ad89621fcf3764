#!/usr/bin/env bash
# Installs what is missing, builds the driver and makes one of the studies: run.sh STUDY FOLDER
set -euo pipefail
# shellcheck source=examples/setup.sh
source "$(dirname "$0")/../setup.sh"

(($# >= 2)) ||
  { echo "usage: $0 neel|dimers|staggered|triangular|pairing FOLDER [--effort FACTOR]" >&2
    exit 2; }
run_with_driver "$root/examples/studies/studies.py" "$@"
