/// @file
/// What a scan learns of a point by building one of its chains.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "meron/run/describe.hpp"
#include "meron/run/goal.hpp"
#include "meron/run/identity.hpp"
#include "meron/run/point.hpp"
#include "meron/run/scan_options.hpp"

namespace meron::detail {

/// A saved Simulator starts with the number of its format.
inline std::string state_format_of(const std::string& state) {
  return state.substr(0, sizeof(std::uint32_t));
}

struct PointFacts {
  /// @throws InputError
  PointFacts(const ScanPoint& of, Defaults chosen, const ScanOptions& options)
      : point(&of), defaults(chosen), identity(of), physics(identity.key()) {
    const auto chain = chain_of(of, defaults, 0, 0);
    const System& system = chain->system();
    set_sampling(system);
    searches = chain->searches();
    cost = sweep_cost(system);
    channels = chain->bins().channels();
    keeps_table_bins = chain->report().keeps_table_bins();

    std::vector<std::string> names;
    for (const auto& scalar : chain->report().scalars()) names.push_back(scalar.name);
    for (const auto& table : chain->report().tables()) {
      names.push_back(table.name);
      for (const Column& column : table.columns) table_entries += column.values.size();
    }
    identity.add(sampling);
    identity.add("observables", Parameter{"", names}.text());
    for (const auto& [name, value] : chain->report().settings()) identity.add(name, value);
    key = identity.key();
    if (!options.checkpoint.empty()) state_format = state_format_of(saved(*chain));
    if (options.target_error) {
      require_named(chain->report().scalars(), options.target_error->observable,
                    "observable for target-error");
    }
  }

  /// The identity keeps what was set first.
  void set_sampling(const System& system) {
    sampling = describe_sampling(system.settings);
    warmup = system.settings.warmup.value_or(0);
  }

  [[nodiscard]] std::uint32_t realizations() const { return std::max(point->realizations, 1U); }

  /// The parameters of the result.
  [[nodiscard]] Parameters parameters(std::uint64_t sweeps, std::uint64_t chains) const {
    Parameters all = point->parameters;
    all.set_all(point->notes);
    if (point->realizations > 0) all.set("realizations", std::uint64_t{realizations()});
    all.set_all(sampling);
    all.set("sweeps", sweeps);
    all.set("chains", chains);
    return all;
  }

  const ScanPoint* point;
  Defaults defaults;
  Identity identity;         ///< The physics, the sampling and the observables.
  std::uint64_t physics;     ///< The key of the physics alone.
  std::uint64_t key = 0;     ///< Of `identity`.
  std::string state_format;  ///< Only known with a checkpoint.
  Parameters sampling;
  std::uint64_t warmup = 0;
  bool searches = false;  ///< See Chain.
  double cost = 0;        ///< Of a sweep.
  std::size_t channels = 0;
  std::size_t table_entries = 0;  ///< Rows times coordinates, of all tables.
  bool keeps_table_bins = false;
};

}  // namespace meron::detail
