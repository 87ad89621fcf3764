/// @file
/// What a scan learns of a point by building one of its chains.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "meron/run/describe.hpp"
#include "meron/run/identity.hpp"
#include "meron/run/point.hpp"
#include "meron/run/scan_options.hpp"

namespace meron::detail {

struct PointFacts {
  /// @throws InputError
  PointFacts(const ScanPoint& of, Defaults chosen, const ScanOptions& options)
      : point(&of), defaults(chosen), identity(of), physics(identity.key()) {
    const auto chain = chain_of(of, defaults, 0, 0);
    const System& system = chain->system();
    sampling = describe_sampling(system.settings);
    warmup = system.settings.warmup.value_or(0);
    cost = system.volume() + (system.beta() * static_cast<double>(system.graph.links().size()));
    channels = chain->bins().channels();

    std::vector<std::string> names;
    for (const auto& scalar : chain->report().scalars()) names.push_back(scalar.name);
    for (const auto& table : chain->report().tables()) {
      names.push_back(table.name);
      for (const Column& column : table.columns) table_entries += column.values.size();
    }
    identity.add(sampling);
    identity.add("observables", Parameter{"", names}.text());
    key = identity.key();
    if (options.target_error) {
      require_named(chain->report().scalars(), options.target_error->observable,
                    "observable for target-error");
    }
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
  Identity identity;      ///< The physics, the sampling and the observables.
  std::uint64_t physics;  ///< The key of the physics alone.
  std::uint64_t key = 0;  ///< Of `identity`.
  Parameters sampling;
  std::uint64_t warmup = 0;
  double cost = 0;  ///< Of a sweep.
  std::size_t channels = 0;
  std::size_t table_entries = 0;  ///< Rows times coordinates, of all tables.
};

/// The facts under the current defaults, unless a checkpoint with the keys `held` knows the point
/// only as release 1.0 sampled it.
/// @throws InputError
inline PointFacts facts_of(const ScanPoint& point, const ScanOptions& options,
                           const std::set<std::uint64_t>& held) {
  const auto released = [&]() -> std::optional<PointFacts> {
    if (held.empty() || !point.make_chain_of_release_1_0) return std::nullopt;
    try {
      PointFacts facts(point, Defaults::release_1_0, options);
      return held.contains(facts.key) ? std::optional(facts) : std::nullopt;
    } catch (const InputError&) {  // that release could not run this point
      return std::nullopt;
    }
  };
  try {
    PointFacts facts(point, Defaults::current, options);
    return held.contains(facts.key) ? facts : released().value_or(facts);
  } catch (const InputError&) {  // such as a target error of an observable of the old method
    if (const auto facts = released()) return *facts;
    throw;
  }
}

}  // namespace meron::detail
