/// @file
/// Spinless fermions with a repulsion between neighbours.
#pragma once

#include <string_view>
#include <vector>

#include "meron/bonds/standard_sets.hpp"
#include "meron/estimators/standard.hpp"

namespace meron {

/// H = Σ_links J [-η (c†c + h.c.) + V ν ν], for V ≥ 2.
struct Spinless {
  double V = 2;

  static constexpr std::string_view name = "spinless";
  static constexpr bool fermionic = true;
  static constexpr int layers = 1;
  [[nodiscard]] std::vector<Bond> bonds() const;
  [[nodiscard]] double link_energy() const { return SpinlessBonds{V}.link_energy(); }

  static auto standard_estimators() {
    return EstimatorList(Energy{}, StaggeredSusceptibility{}, Compressibility{}, Winding{},
                         AverageSign{}, SectorTimes{});
  }
};

/// Horizontal and frozen bonds.
/// @throws InputError
inline SpinlessBonds bond_set(const Spinless& model) {
  input::require_finite("V", model.V);
  if (model.V < 2) input::refuse("V = ", model.V, " would need a negative bond weight; use V >= 2");
  return {model.V};
}

inline std::vector<Bond> Spinless::bonds() const { return bond_set(*this).bonds(); }

}  // namespace meron
