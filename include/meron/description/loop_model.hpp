/// @file
/// A model whose bonds are all horizontal, so that its clusters are loops.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "meron/clusters/loop_sum.hpp"
#include "meron/description/cluster_action.hpp"
#include "meron/description/description.hpp"

namespace meron::detail {

/// Whether all bonds that can occur are horizontal. Loops of bosons have no signs, so their links
/// must have none either.
inline bool makes_loops(const BondKinds& kinds, const Graph& graph) {
  const BondKind horizontal(horizontal_bond(), kinds.fermionic());
  bool any = false;
  for (const Spot spot : spots_of(kinds, graph)) {
    for (const unsigned kind : kinds.occurring_at(spot)) {
      if (kinds[kind].elements != horizontal.elements) return false;
      any = true;
    }
  }
  return any && (kinds.fermionic() || !is_twisted(graph));
}

/// H = -Σ_links rate(link) Π_f B_f + Σ_i E_i, up to a constant.
struct LoopModel {
  int layers;
  bool fermionic;  ///< If not, σ = +1 for every loop.
  ClusterAction action;
  std::vector<double> mu;     ///< μ* of the dominant pair, per site.
  std::vector<double> rates;  ///< By the type of a link.

  /// `dominant` is the flip o* that the charge stands for.
  LoopModel(const Description& model, const BondKinds& kinds, unsigned dominant)
      : layers(model.layers()),
        fermionic(kinds.fermionic()),
        action(model.energies, dominant, ClusterAction::Shape::loop),
        mu(action.mu(dominant)),
        rates(max_link_types) {
    for (int type = 0; type < max_link_types; ++type) {
      for (const unsigned kind : kinds.occurring_at({Place::plaquette, type})) {
        rates[static_cast<unsigned>(type)] += kinds.bond(kind).weight;
      }
    }
  }

  /// Of the link's bonds, with its coupling.
  [[nodiscard]] double rate(const Link& link) const {
    return rates[static_cast<unsigned>(link.type)] * link.coupling;
  }
  /// The largest eigenvalue of the link's term.
  [[nodiscard]] double eigenvalue(const Link& link) const { return std::ldexp(rate(link), layers); }

  /// Whether the charge stands for ±(+, …, +), so that a worm is a Δ† and a Δ.
  [[nodiscard]] bool moves_pairs() const { return action.dominant() == action.energies().full(); }
  /// Whether the loops need a WideLoopSum.
  [[nodiscard]] bool wide() const { return action.words() > 2; }
  [[nodiscard]] bool fits_loop_sums() const {
    return action.words() <= 2 + WideLoopSum::extra_words;
  }

  [[nodiscard]] double largest_mu() const { return action.largest_mu(); }
  [[nodiscard]] bool uniform_mu() const {
    return std::ranges::all_of(mu, [&](double value) { return value == mu.front(); });
  }

  [[nodiscard]] LoopPoints points(const Worldlines& lines) const {
    LoopPoints result(lines, mu);
    for (std::size_t word = 2; word < action.words(); ++word) {
      std::vector<double> slopes;
      for (Site site = 0; site < mu.size(); ++site) {
        const int q = lines.graph().sublattice(site) == 0 ? 1 : -1;
        slopes.push_back(q * action.profile(word, site, q));
      }
      result.add_word(std::move(slopes));
    }
    return result;
  }
};

}  // namespace meron::detail
