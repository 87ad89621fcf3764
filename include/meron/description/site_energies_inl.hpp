/// @file
/// Tabulates an on-site energy.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "meron/description/site_energies.hpp"

namespace meron::detail {

/// Restores the short decimal, or the 0, that a sum of terms up to `largest` has just missed.
/// Without that, rounding would decide on which side of a threshold a round μ or U lies.
class Rounding {
 public:
  explicit Rounding(double largest)
      : slack_(16 * std::numeric_limits<double>::epsilon() * largest) {
    while (power_ < 1e22 && power_ * largest < 1e11) power_ *= 10;
  }
  double operator()(double value) const {
    const double decimal = std::round(value * power_) / power_;
    return std::abs(decimal - value) <= slack_ ? decimal + 0.0 : value;
  }

 private:
  double slack_;
  double power_ = 1;
};

MERON_INLINE SiteEnergies::SiteEnergies(const Graph& graph, int layers, const OnSiteEnergy& energy)
    : layers_(layers) {
  std::array<std::vector<double>, 2> last;
  std::array<std::uint32_t, 2> last_row{};
  std::vector<double> values(states());
  row_of_.reserve(graph.sites());
  for (Site site = 0; site < graph.sites(); ++site) {
    const unsigned side = graph.side(site);
    for (unsigned state = 0; state < states(); ++state) {
      values[state] = energy(SiteState{site, side == 0 ? 1 : -1, layers, state});
      if (graph.bipartite() || !std::isfinite(values[state]) ||
          values[state] == energy(SiteState{site, -1, layers, state}))
        continue;
      graph.require_bipartite("a staggered on-site energy", "give each site an energy of its own");
    }
    if (values != last[side]) {
      last[side] = values;
      last_row[side] = static_cast<std::uint32_t>(rows());
      add_row(values, site, side);
    }
    row_of_.push_back(last_row[side]);
    ++rows_[last_row[side]].sites;
  }
}

MERON_INLINE void SiteEnergies::add_row(std::span<const double> values, Site site, unsigned side) {
  double largest = 0;
  double sum = 0;
  int half_filled = 0;
  for (unsigned state = 0; state < states(); ++state) {
    if (!std::isfinite(values[state])) {
      refuse("the on-site energy of site ", site, " in state ", state, " is ", values[state],
             "; give a finite number");
    }
    largest = std::max(largest, std::abs(values[state]));
    if (std::abs(total(state)) > 1) continue;
    sum += values[state];
    ++half_filled;
  }
  const double reference = sum / half_filled;
  rows_.push_back({reference, 0, side});
  const Rounding rounded(largest);
  for (unsigned flip = 0; flip < states(); ++flip) {
    const double own = values[flip] / 2;
    const double mirrored = values[flip ^ full()] / 2;
    const Parts parts{rounded(own + mirrored - reference), rounded(own - mirrored)};
    parts_.push_back(parts);
    scale_ = std::max({scale_, 2 * std::abs(parts.even), 2 * std::abs(parts.odd) / layers_});
  }
}

}  // namespace meron::detail
