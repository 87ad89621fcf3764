/// @file
/// Proves what a model cannot do on a lattice: have merons, wind, or leave half filling.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/description/invariants.hpp"
#include "meron/description/site_energies.hpp"
#include "meron/merons/sign_gauge.hpp"

namespace meron::detail {

/// The links along which particles can move.
class HoppingPaths {
 public:
  /// `graph` must outlive this.
  HoppingPaths(const BondKinds& kinds, const Graph& graph) : graph_(&graph) {
    std::array<bool, max_link_types> hops{};
    for (const Spot spot : spots_of(kinds, graph)) {
      if (spot.place != Place::plaquette) continue;
      hops[static_cast<unsigned>(spot.link_type)] =
          std::ranges::any_of(kinds.occurring_at(spot), [&](unsigned kind) {
            return kinds[kind].fits(Legs{1, 2}.bits()) || kinds[kind].fits(Legs{2, 1}.bits());
          });
    }
    for (const Link& link : graph.links()) {
      open_.push_back(link.coupling > 0 && hops[static_cast<unsigned>(kinds.type_of(link))]);
    }
    std::vector<std::optional<Turns>> turns(graph.sites());
    for (Site site = 0; site < graph.sites(); ++site) {
      if (!turns[site]) explore(site, turns);
    }
  }

  /// Whether two particles can change places: on anything but open chains they can.
  [[nodiscard]] bool allow_exchange() const { return allow_exchange_; }
  [[nodiscard]] bool lead_round(std::size_t axis) const { return lead_round_[axis]; }

 private:
  using Turns = std::array<int, max_axes>;  // the crossings of the boundaries on the way to a site

  void explore(Site root, std::vector<std::optional<Turns>>& turns) {
    std::vector<Site> piece{root};
    turns[root].emplace();
    bool has_end = false;
    for (std::size_t next = 0; next < piece.size(); ++next) {
      const Site site = piece[next];
      for (const auto [other, link] : graph_->neighbours(site)) {
        if (!open_[link]) continue;
        const int direction = graph_->links()[link].a == site ? 1 : -1;
        Turns onward = turns[site].value_or(Turns{});
        for (std::size_t axis = 0; axis < onward.size(); ++axis) {
          onward[axis] += direction * graph_->links()[link].crossing[axis];
        }
        const Turns known = turns[other].value_or(onward);
        for (std::size_t axis = 0; axis < onward.size(); ++axis) {
          lead_round_[axis] = lead_round_[axis] || known[axis] != onward[axis];
        }
        if (!turns[other]) piece.push_back(other);
        turns[other] = known;
      }
      const std::size_t ways = ways_from(site);
      has_end = has_end || ways < 2;
      allow_exchange_ = allow_exchange_ || ways > 2;
    }
    allow_exchange_ = allow_exchange_ || !has_end;
  }

  /// The different sites that a particle can hop to, counted up to three.
  [[nodiscard]] std::size_t ways_from(Site site) const {
    std::array<Site, 3> found{};
    std::size_t ways = 0;
    for (const auto [other, link] : graph_->neighbours(site)) {
      if (ways == found.size()) break;
      if (open_[link] && std::ranges::count(std::span(found).first(ways), other) == 0) {
        found[ways++] = other;
      }
    }
    return ways;
  }

  const Graph* graph_;
  std::vector<bool> open_;
  bool allow_exchange_ = false;
  std::array<bool, max_axes> lead_round_{};
};

/// Whether no element changes when all its legs are flipped.
inline bool treats_holes_like_particles(const BondKinds& kinds, const Graph& graph) {
  for (const Spot spot : spots_of(kinds, graph)) {
    const unsigned legs = spot.place == Place::plaquette ? 0b1111 : 0b0101;
    for (const unsigned kind : kinds.occurring_at(spot)) {
      const auto& elements = kinds[kind].elements[0];
      for (unsigned bits = 0; bits < 16; ++bits) {
        if (elements[bits] != elements[bits ^ legs]) return false;
      }
    }
  }
  return true;
}

/// Whether the on-site energy is the same in the states `state` and `image(state)`.
template <class Image>
bool is_symmetric(const SiteEnergies& energies, Image image) {
  for (std::size_t row = 0; row < energies.rows(); ++row) {
    for (unsigned state = 0; state < energies.states(); ++state) {
      const double change = energies.at(row, image(state)) - energies.at(row, state);
      if (std::abs(change) > energies.noise()) return false;
    }
  }
  return true;
}

/// Particles and holes are exchanged, or also the order of the layers, which keeps a Zeeman field.
inline bool favours_no_filling(const SiteEnergies& energies) {
  const auto mirrored = [&](unsigned state) {
    unsigned image = 0;
    for (int f = 0; f < energies.layers(); ++f) image = (2 * image) + ((state >> f) & 1);
    return image;
  };
  return is_symmetric(energies, [&](unsigned state) { return state ^ energies.full(); }) ||
         is_symmetric(energies, [&](unsigned state) { return mirrored(state) ^ energies.full(); });
}

inline Invariants find_invariants(const BondKinds& kinds, const SiteEnergies& energies,
                                  const Graph& graph) {
  const HoppingPaths paths(kinds, graph);
  const bool symmetric = treats_holes_like_particles(kinds, graph);
  const auto bare = [&](Spot spot) { return kinds.occurring_at(spot).empty(); };
  const auto idle = [&](const Link& link) {
    return link.coupling == 0 || bare({Place::plaquette, kinds.type_of(link)});
  };
  Invariants invariants{.conserves_particles = kinds.conserves_particles(),
                        .no_merons = !(kinds.fermionic() && paths.allow_exchange()) &&
                                     SignGauge(kinds, graph).makes_all_positive(),
                        .no_bonds = bare(Place::even_site) && bare(Place::odd_site) &&
                                    std::ranges::all_of(graph.links(), idle),
                        .half_filled = symmetric && favours_no_filling(energies),
                        .layers_flip_freely = symmetric && energies.none()};
  for (std::size_t axis = 0; axis < invariants.no_winding.size(); ++axis) {
    invariants.no_winding[axis] = !paths.lead_round(axis);
  }
  return invariants;
}

}  // namespace meron::detail
