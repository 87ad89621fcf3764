# shellcheck shell=bash
# Sourced by the scripts that install what is missing and build meron.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${MERON_BUILD_DIR:-$root/build}
cores=$(getconf _NPROCESSORS_ONLN)
driver_packages=(g++ make cmake libeigen3-dev libcli11-dev nlohmann-json3-dev libtomlplusplus-dev)

# Asks for no password, so that an account without the right never sees a prompt.
may_use_sudo() {
  command -v sudo >/dev/null && { [[ " $(id -nG) " =~ \ (sudo|admin|wheel)\  ]] || sudo -n -l &>/dev/null; }
}

# Installs those of the named Debian packages that are missing. Elsewhere, and without the right to
# do so, it only names them.
install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This uses your system's equivalents of the Debian packages: $*" >&2
    return
  fi
  local package missing=() as_root=(env DEBIAN_FRONTEND=noninteractive)
  for package; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *"ok installed"* ]] ||
      missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  if (($(id -u) != 0)); then
    may_use_sudo || { echo "Without root, going on without the packages ${missing[*]}." >&2; return; }
    as_root=(sudo "${as_root[@]}")
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2 || echo "Could not update the package lists." >&2
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
    echo "Could not install ${missing[*]}. Going on, in case you have copies of your own." >&2
}

# Builds $build/bin/meron. The arguments are further packages to install. CMake fetches the
# libraries that are still missing.
build_driver() {
  install_packages "${driver_packages[@]}" "$@"
  if ! cmake --version &>/dev/null; then
    echo "meron needs CMake. Load its module, or run: python3 -m pip install --user cmake" >&2
    exit 1
  fi
  cmake -S "$root" -B "$build" -DCMAKE_BUILD_TYPE=Release --log-level=WARNING \
    -DCMAKE_REQUIRE_FIND_PACKAGE_{CLI11,nlohmann_json,tomlplusplus}=ON >&2
  cmake --build "$build" --target meron-build-jobs >&2
  cmake --build "$build" --target meron-cli \
    --parallel "${CMAKE_BUILD_PARALLEL_LEVEL:-$("$build/meron-build-jobs" "$cores")}" >&2
}

# Builds the driver, and becomes this Python script with its arguments.
run_with_driver() {
  local python
  build_driver python3 python3-matplotlib
  # CMake has tied meron-plot to a Python that has matplotlib.
  read -ra python < <(sed -n '1s/^#!//p' "$build/bin/meron-plot")
  MERON=$build/bin/meron PYTHONPATH=$root/examples/plot:$root/examples/studies \
    exec "${python[@]}" -B "$@"
}
