#!/usr/bin/env bash
# Builds and runs the first program outside the checkout, in each way that the manual describes.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
sed "s/10.000/100/" "$root/examples/first_program.cpp" >first_program.cpp # it is not optimised

# A consumer has Eigen and nothing else.
only_eigen=(--no-warn-unused-cli -DMERON_FETCH=OFF --log-level=ERROR
  -DCMAKE_DISABLE_FIND_PACKAGE_{Catch2,CLI11,nlohmann_json,tomlplusplus,MPI}"=ON")

# consume NAME PROJECT [CMAKE_ARGUMENTS]
consume() {
  echo "consuming meron: $1"
  cp -r "$root/tests/package/$2" "$1"
  cp first_program.cpp "$1"
  cmake -S "$1" -B "$1/build" "${only_eigen[@]}" -DCMAKE_EXPORT_COMPILE_COMMANDS=ON \
    "${@:3}" >/dev/null
  if [[ $(grep -c '"file"' "$1/build/compile_commands.json") != 1 ]] ||
    grep -E ' -(W|D|O[0-9]|march)' "$1/build/compile_commands.json"; then
    echo "the consumer gets programs or flags of meron's" >&2
    exit 1
  fi
}

build_and_run() {
  cmake --build "$1/build"
  "$1/build/first_program" | grep pair_susceptibility
}

# The files of the work tree, as a repository.
git init -q -b main source
(cd "$root" && git ls-files -z --cached --others --exclude-standard | xargs -0 cp --parents -t "$work/source")
git -C source add .
git -C source -c user.name=meron -c user.email=meron@localhost commit -q -m "Import meron"
consume git fetched -DMERON_URL="file://$work/source"
build_and_run git

echo "consuming meron: as a subdirectory"
cp -r "$root/tests/package/compiled" compiled
cp first_program.cpp compiled
ln -s ../source compiled/meron
cmake -S compiled -B compiled/build -G "Unix Makefiles" "${only_eigen[@]}" >/dev/null
make -C compiled/build first_program.o
nm --demangle --undefined-only compiled/build/CMakeFiles/*.dir/first_program.cpp.o | grep make_plan

cmake -S source -B build "${only_eigen[@]}" -DMERON_BUILD_EXAMPLES=OFF >/dev/null
cmake --install build --prefix "$work/prefix" >/dev/null
(cd build && cpack >/dev/null)
mkdir unpacked
tar -xf build/meron-*.tar.gz -C unpacked --strip-components=1
rm -rf source build # the packages must not lean on these
consume install installed -DCMAKE_PREFIX_PATH="$work/prefix"
diff -r prefix unpacked # so that building with one of them is enough
consume archive installed -DCMAKE_PREFIX_PATH="$work/unpacked"
sed -i s/meron::meron/meron::compiled/ archive/CMakeLists.txt
build_and_run archive

echo "consuming meron: -I, with the samplers in a file of their own"
printf '#include <meron/meron.hpp>\ntemplate class meron::Samplers<>;\n' >samplers.cpp
"${CXX:-g++}" -std=c++20 -I "$root/include" -DMERON_COMPILED_SAMPLERS -c samplers.cpp
"${CXX:-g++}" -std=c++20 -I "$root/include" -DMERON_COMPILED_SAMPLERS -c first_program.cpp
nm --demangle --undefined-only first_program.o | grep 'meron::Samplers<'
"${CXX:-g++}" first_program.o samplers.o -o first_program
./first_program | grep pair_susceptibility
