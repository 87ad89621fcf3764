/// @file
/// What can be proved about a bond set on a lattice from its elements alone.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/lattice/colouring.hpp"
#include "meron/merons/sign_gauge.hpp"
#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

/// Whether the lattice consists of open chains, on which no two world lines can change places.
inline bool has_only_open_chains(const Graph& graph) {
  std::size_t walked = 0;  // each link once from either end of its chain
  for (Site end = 0; end < graph.sites(); ++end) {
    if (graph.neighbours(end).size() != 1) continue;
    for (Neighbour step = graph.neighbours(end)[0];;) {
      ++walked;
      const auto onward = graph.neighbours(step.site);
      if (onward.size() > 2) return false;
      if (onward.size() == 1) break;
      step = onward[onward[0].link == step.link ? 1 : 0];
    }
  }
  return walked == 2 * graph.links().size();
}

/// A reference configuration has straight world lines, in one state n_a + 2 n_b on every link.
/// If all bonds fit it, then flips of the clusters lead to it from any configuration.
class BondSetFacts {
 public:
  /// `used` lists the kinds that can occur. All arguments must outlive this.
  BondSetFacts(const BondKinds& kinds, std::span<const unsigned> used, const Graph& graph)
      : kinds_(&kinds),
        used_(used),
        graph_(&graph),
        spots_(spots_of(kinds, graph)),
        etas_(is_twisted(graph) ? 2 : 1) {}

  /// If not, every configuration is positive.
  [[nodiscard]] bool has_signs() const {
    if (kinds_->fermionic() && !has_only_open_chains(*graph_)) return true;
    return has_negative_elements() &&
           (graph_->bipartite() || !SignGauge(*kinds_, *graph_).makes_all_positive());
  }
  [[nodiscard]] bool has_negative_elements() const {
    return find([](const BondKind& kind, std::size_t eta) {
             return std::ranges::min(kind.elements[eta]) < 0;
           })
        .has_value();
  }

  /// A kind whose sign is no product over its groups. Without one, condition 1 holds.
  [[nodiscard]] std::optional<unsigned> entangled_kind() const {
    if (!has_signs()) return {};
    return find([](const BondKind& kind, std::size_t eta) { return !kind.factorises[eta]; });
  }

  /// Whether all bonds fit the reference configuration of this state.
  [[nodiscard]] bool fits(unsigned state) const {
    if (!graph_->bipartite() && state % 3 != 0) return false;
    return everywhere([&](unsigned kind, Spot spot) { return element(kind, spot, state) != 0; });
  }
  /// Whether they all do so with the element +1.
  [[nodiscard]] bool is_positive(unsigned state) const {
    return everywhere([&](unsigned kind, Spot spot) { return element(kind, spot, state) > 0; });
  }
  /// A reference configuration that is always positive proves condition 2.
  [[nodiscard]] bool has_positive_reference() const {
    return std::ranges::any_of(states, [&](unsigned state) { return is_positive(state); });
  }

  /// Whether the updates lead from any configuration to the one without bonds, and so to any other:
  /// erase the diagonal bonds, change the rest to kinds that fit a reference, flip to that, erase.
  /// That reference may have equal occupations on some types of link, and opposite ones on others.
  ///
  /// Without sublattices broken bonds serve too: they cut any vertex off, so that a flip can make
  /// it diagonal.
  [[nodiscard]] bool is_ergodic() const {
    const auto stuck = [&](Spot spot) { return !serves(spot, 0) && !serves(spot, 1); };
    if (std::ranges::any_of(spots_, stuck)) return false;
    return (!graph_->bipartite() && has_cuts()) || frustrated_cycle().empty();
  }

  /// A cycle whose links no such reference serves, if there is one.
  [[nodiscard]] std::vector<Site> frustrated_cycle() const {
    std::array<std::optional<bool>, max_link_types> differ{};
    for (const Spot spot : spots_) {
      if (spot.place != Place::plaquette || serves(spot, 0) == serves(spot, 1)) continue;
      differ[static_cast<unsigned>(spot.link_type)] = serves(spot, 1);
    }
    const auto rule = [&](const Link& link) {
      return link.coupling == 0 ? std::nullopt
                                : differ[static_cast<unsigned>(kinds_->type_of(link))];
    };
    return two_colour(*graph_, rule).cycle;
  }

  static constexpr std::array<unsigned, 4> states{0, 1, 2, 3};

 private:
  [[nodiscard]] bool has_cuts() const {
    return std::ranges::any_of(kinds_->occurring_at(Place::even_site),
                               [this](unsigned kind) { return (*kinds_)[kind].group[0] == 1; });
  }

  /// Whether all that changes an occupation there belongs to a kind that fits this state.
  [[nodiscard]] bool serves(Spot spot, unsigned state) const {
    return std::ranges::all_of(used_, [&](unsigned kind) {
      return !kinds_->acts_at(kind, spot) || can_change(kind, spot, state);
    });
  }

  template <class Test>
  [[nodiscard]] std::optional<unsigned> find(Test test) const {
    for (const unsigned kind : used_) {
      for (std::size_t eta = 0; eta < etas_; ++eta) {
        if (test((*kinds_)[kind], eta)) return kind;
      }
    }
    return {};
  }

  template <class Test>
  [[nodiscard]] bool everywhere(Test test) const {
    for (const unsigned kind : used_) {
      for (const Spot spot : spots_) {
        if (kinds_->acts_at(kind, spot) && !test(kind, spot)) return false;
      }
    }
    return true;
  }

  /// A kind's element in a reference configuration.
  [[nodiscard]] int element(unsigned kind, Spot spot, unsigned state) const {
    if (spot.place != Place::plaquette)
      state = spot.place == Place::even_site ? state & 1 : state >> 1;
    return (*kinds_)[kind].elements[0][Legs{state, state}.bits()];
  }

  [[nodiscard]] bool can_change(unsigned kind, Spot spot, unsigned state) const {
    for (unsigned bits = 0; bits < 16; ++bits) {
      if (!(*kinds_)[kind].fits(bits) || Legs::from_bits(bits).diagonal()) continue;
      const auto takes_over = [&](unsigned other) {
        return kinds_->acts_at(other, spot) && (*kinds_)[other].fits(bits) &&
               element(other, spot, state) != 0;
      };
      if (std::ranges::none_of(used_, takes_over)) return false;
    }
    return true;
  }

  const BondKinds* kinds_;
  std::span<const unsigned> used_;
  const Graph* graph_;
  std::vector<Spot> spots_;
  std::size_t etas_;
};

}  // namespace meron::detail
