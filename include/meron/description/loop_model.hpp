/// @file
/// The common form of all models that need only horizontal bonds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "meron/lattice/graph.hpp"
#include "meron/support/error.hpp"

namespace meron::detail {

/// H = Σ_links J (link_energy - rate Π_f B_f) + Σ_i [U ν↑ν↓ - μ_i (filling + Σ_f ν_f)].
struct LoopModel {
  int layers = 1;
  bool fermionic = true;  ///< If not, σ = +1 for every loop.
  double rate = 1;
  double link_energy = 0;
  double U = 0;            ///< Only for two layers.
  std::vector<double> mu;  ///< One per site.
  double filling = 0;

  [[nodiscard]] double largest_mu() const {
    double largest = 0;
    for (const double value : mu) largest = std::max(largest, std::abs(value));
    return largest;
  }
  [[nodiscard]] double mean_mu() const {
    double sum = 0;
    for (const double value : mu) sum += value;
    return sum / static_cast<double>(mu.size());
  }
  [[nodiscard]] bool uniform_mu() const {
    return std::ranges::all_of(mu, [&](double value) { return value == mu.front(); });
  }
};

/// μ for each site, from a model's `mu` or `site_mu`.
inline std::vector<double> chemical_potentials(double mu, std::vector<double> site_mu,
                                               const Graph& graph) {
  require_finite("mu", mu);
  if (site_mu.empty()) {
    site_mu.assign(graph.sites(), mu);
    return site_mu;
  }
  if (mu != 0) refuse("mu = ", mu, " and site-mu are both given; give one of them");
  if (site_mu.size() != graph.sites()) {
    refuse("site-mu has ", site_mu.size(), " values; give one for each of the ", graph.sites(),
           " sites");
  }
  for (const double value : site_mu) require_finite("site-mu", value);
  return site_mu;
}

}  // namespace meron::detail
