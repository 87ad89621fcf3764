// From the options to the library's objects, for each point of the scan.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <variant>
#include <vector>

#include "arguments.hpp"
#include "lattices.hpp"
#include "meron/description/settings.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"
#include "meron/run/disorder.hpp"
#include "meron/run/parameters.hpp"
#include "meron/run/scan_options.hpp"
#include "meron/run/scan_result.hpp"

namespace driver {

// The values of --measure.
enum class Extra : std::uint8_t {
  compressibility,
  specific_heat,
  staggered_structure_factor,
  local_density,
  density_correlation,
  spin_correlation,
  pair_correlation,
  pair_time_correlation,
};
inline constexpr std::array<std::string_view, 8> extra_names{
    "compressibility",  "specific_heat",        "staggered_structure_factor",
    "local_density",    "density_correlation",  "spin_correlation",
    "pair_correlation", "pair_time_correlation"};

using AnyModel = std::variant<meron::Hubbard, meron::Spinless, meron::Heisenberg, meron::Flavours>;

struct Problem {
  meron::Lattice<> lattice;
  AnyModel model;
  meron::Settings settings;
  meron::Disorder disorder;
  std::array<bool, extra_names.size()> extras{};
  std::optional<int> time_intervals{};
  bool standard_hubbard = false;
  meron::Parameters notes{};  // the options that the library cannot tell from the objects
  FileRemarks remarks{};
};

// One for each combination of the scanned options. Throws meron::InputError, as does the next.
std::vector<Problem> problems_of(const Arguments& arguments);

meron::ScanOptions scan_options_of(const Arguments& arguments);

// Says on standard error, once each, what the files were read as.
void print_remarks(const std::vector<Problem>& problems);

// `scan`, which has a point for each problem, with the warnings about the problems' files.
meron::ScanResult with_remarks(meron::ScanResult scan, const std::vector<Problem>& problems);

inline bool is_exact(const Arguments& arguments) { return arguments.text("method") == "exact"; }

}  // namespace driver
