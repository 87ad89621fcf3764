#!/usr/bin/env bash
# Installs what is missing, builds the driver and simulates the paper's model near T_c.
set -euo pipefail
# shellcheck source=examples/setup.sh
source "$(dirname "$0")/setup.sh"

# shellcheck disable=SC2119  # it needs no further package
build_driver
set -x
"$build/bin/meron" hubbard --size 32x32 --temperature 0.526 --mu 1
