/// @file
/// A chemical potential that is added to a model, for a fixed density.
#pragma once

#include <cstddef>
#include <memory>

#include "meron/description/description.hpp"

namespace meron::detail {

/// The model with the further term -μ Σ n.
inline Description with_chemical_potential(Description model, const Graph& graph, double mu) {
  const SiteEnergies& given = *model.energies;
  model.energies = std::make_shared<const SiteEnergies>(graph, given.layers(), [&](SiteState site) {
    const std::size_t row = given.row_of(site.site);
    return given.reference(row) + given.at(row, site.state) - (mu * site.particles());
  });
  return model;
}

inline void check_density(double density, int layers) {
  if (density > 0 && density < layers) return;
  refuse("density = ", density, " is not reached at any finite mu; give the particles per site, ",
         "above 0 and below ", layers);
}

}  // namespace meron::detail
