#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to CMake.
set -euo pipefail
# shellcheck source=examples/setup.sh
source "$(dirname "$0")/../examples/setup.sh"

install_packages "${driver_packages[@]}" catch2 python3 python3-matplotlib
cmake -S "$root" -B "$build" -DCMAKE_BUILD_TYPE=Release -DMERON_BUILD_TESTS=ON \
  -DCMAKE_REQUIRE_FIND_PACKAGE_{Catch2,CLI11,nlohmann_json,tomlplusplus}=ON "$@"
cmake --build "$build" --parallel "$cores"
ctest --test-dir "$build" --parallel "$cores" --output-on-failure --no-tests=error
