/// @file
/// How the bonds that were made from terms stand to the Hamiltonian as it was written.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "meron/lattice/graph.hpp"

namespace meron::detail {

struct Translation {
  Graph written;  ///< The user's lattice.
  Graph graph;    ///< The same, with the hopping signs that the bonds refer to.
  /// 1 where c or S⁻ as written is minus that of the bonds. Empty if it is so nowhere.
  std::vector<std::uint8_t> turned{};
  /// Set only if, among sites that exchange particles, none are turned, or one sublattice is.
  bool uniform = true;
  bool staggered = false;
  /// Why the signs cannot be cured, and what would work. The bonds then have these signs.
  std::string obstacle{};
  std::string summary{};  ///< See SamplingPlan::translation.
  std::vector<std::string> warnings{};

  [[nodiscard]] int sign(Site site) const { return !turned.empty() && turned[site] != 0 ? -1 : 1; }
};

/// A model whose bonds depend on the lattice: a TermModel.
template <class T>
concept FromTerms = requires(const T model, const Graph graph) { model.translated(graph); };

}  // namespace meron::detail
