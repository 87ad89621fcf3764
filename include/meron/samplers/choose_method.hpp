/// @file
/// Picks a row from the table of methods, or says why none serves.
#pragma once

#include <span>
#include <stdexcept>
#include <string>

#include "meron/samplers/methods.hpp"

namespace meron::detail {

using Methods = std::span<const MethodRow>;

inline std::string obstacle_of(const MethodRow& row, const Facts& facts) {
  return row.obstacle != nullptr ? row.obstacle(facts) : "";
}

/// What Method::automatic takes. Some row takes every model.
inline const MethodRow& preferred_row(Methods table, const Facts& facts) {
  for (const MethodRow& row : table) {
    if (row.preferred != nullptr && follows(facts.settings.defaults, row.since) &&
        row.fits(facts) && obstacle_of(row, facts).empty() && row.preferred(facts)) {
      return row;
    }
  }
  throw std::logic_error("meron: the table of methods has a gap");
}

/// Under old defaults, a newer row serves only if no other does.
inline const MethodRow& named_row(Methods table, const Facts& facts) {
  const Settings& settings = facts.settings;
  const MethodRow* found = nullptr;
  std::string names = "auto";
  for (const MethodRow& row : table) {
    if (!row.fits(facts)) continue;
    const std::string name = concat(", ", name_of(row.method));
    if (names.find(name) == std::string::npos) names += name;
    if (row.method != settings.method) continue;
    if (found == nullptr || !follows(settings.defaults, found->since)) found = &row;
  }
  const std::string method = concat("method = ", name_of(settings.method));
  if (found == nullptr) {
    refuse(method, " does not apply to ", facts.model.name, "; use one of: ", names);
  }
  if (const std::string obstacle = obstacle_of(*found, facts); !obstacle.empty()) {
    refuse(method, " ", obstacle,
           ", or use method = ", name_of(preferred_row(table, facts).method));
  }
  return *found;
}

/// @throws InputError
inline const MethodRow& choose_method(Methods table, const Facts& facts) {
  const bool automatic = facts.settings.method == Method::automatic;
  const MethodRow& row = automatic ? preferred_row(table, facts) : named_row(table, facts);
  if (!row.has_sectors && has_sector_options(facts.settings)) {
    refuse("max-merons and meron-weight do not apply to method = ", name_of(row.method),
           "; leave them out");
  }
  return row;
}

/// What the row's `plan` starts from.
inline System system_for(const MethodRow& row, const Facts& facts) {
  System system = facts.system;
  system.settings.method = system.plan.method = row.method;
  system.features = row.shows;
  system.has_loops = row.shows.has(Feature::fermion_loops);
  return system;
}

}  // namespace meron::detail
