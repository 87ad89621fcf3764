/// @file
/// A point of a scan: the recipe for its chains.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "meron/run/parameters.hpp"
#include "meron/samplers/chain.hpp"

namespace meron {
namespace detail {

using ChainMaker = std::function<std::unique_ptr<Chain>(Defaults, std::uint32_t realization,
                                                        std::uint64_t stream)>;

}  // namespace detail

/// One set of physical parameters; see make_point.
struct ScanPoint {
  /// The physics. With the lattice it decides the random streams and which checkpoint fits.
  Parameters parameters{};
  Parameters notes{};  ///< Only copied to the result.

  // make_point fills in the rest for run_scan. It is no part of the stable interface.
  std::uint64_t lattice_checksum = 0;
  SamplingPlan plan{};             ///< Of the first realisation.
  std::uint32_t realizations = 0;  ///< Of the disorder; 0 if there is none.
  /// Called from any thread. Defaults::current stands for those of the settings.
  detail::ChainMaker make_chain{};
};

namespace detail {

/// @throws InputError
inline std::unique_ptr<Chain> chain_of(const ScanPoint& point, Defaults defaults,
                                       std::uint32_t realization, std::uint64_t stream) {
  if (!point.make_chain) refuse("a point is empty; create it with make_point");
  return point.make_chain(defaults, realization, stream);
}

}  // namespace detail

/// The names of the tables that the result of `point` will have. It builds one chain.
/// @throws InputError
inline std::vector<std::string> table_names(const ScanPoint& point) {
  const auto chain = detail::chain_of(point, Defaults::current, 0, 0);
  std::vector<std::string> names;
  for (const Report::Table& table : chain->report().tables()) names.push_back(table.name);
  return names;
}

}  // namespace meron
