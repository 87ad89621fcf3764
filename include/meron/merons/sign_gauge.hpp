/// @file
/// Whether the negative elements of a bond set are only a choice of phases.
///
/// Giving a particle on site j the phase i^φ_j multiplies an element by i^(Σ_j φ_j Δn_j), and
/// leaves the sign of every configuration as it is. If some choice makes all elements positive, no
/// configuration is negative. So it is for σˣ → -σˣ, or for hopping signs without a flux. The
/// conditions are ±φ_a ± φ_b = 0 or 2, modulo 4, so no finer phases could do more.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/lattice/graph.hpp"

namespace meron::detail {

class SignGauge {
 public:
  /// `graph` must outlive this.
  SignGauge(const BondKinds& kinds, const Graph& graph)
      : graph_(&graph), phases_(graph.sites(), unset) {
    for (const unsigned side : {0U, 1U}) on_site_[side] = choices_at(kinds, site_place(side), 0);
    std::array<std::optional<Choices>, 2 * std::size_t{max_link_types}> known{};
    on_link_.reserve(graph.links().size());
    for (const Link& link : graph.links()) {
      const int type = kinds.type_of(link);
      const std::size_t eta = link.sign < 0 ? 1 : 0;
      auto& choices = known[(2 * static_cast<std::size_t>(type)) + eta];
      if (!choices) choices = choices_at(kinds, {Place::plaquette, type}, eta);
      on_link_.push_back(link.coupling > 0 ? *choices : any_choice);
    }
  }

  /// A link fixes one phase from the other or leaves it free, so a choice that spreads without a
  /// contradiction never has to be taken back.
  [[nodiscard]] bool makes_all_positive() {
    for (Site site = 0; site < graph_->sites(); ++site) {
      for (unsigned phase = 0; phases_[site] == unset; ++phase) {
        if (phase == 4) return false;
        if (spread(site, phase)) continue;
        for (const Site tried : reached_) phases_[tried] = unset;
      }
    }
    return true;
  }

 private:
  /// Bit φ_a + 4 φ_b is set if these phases make all elements positive.
  using Choices = std::uint16_t;
  static constexpr Choices any_choice = 0xffff;
  static constexpr unsigned unset = 4;

  static bool has(unsigned bits, unsigned bit) { return ((bits >> bit) & 1) != 0; }

  static Choices choices_at(const BondKinds& kinds, Spot spot, std::size_t eta) {
    unsigned choices = any_choice;
    for (const unsigned kind : kinds.occurring_at(spot)) {
      for (unsigned bits = 0; bits < 16; ++bits) {
        if (!kinds[kind].fits(bits)) continue;
        const auto [lower, upper] = Legs::from_bits(bits);
        const unsigned wanted = kinds[kind].elements[eta][bits] < 0 ? 2 : 0;
        for (unsigned choice = 0; choice < 16; ++choice) {
          const auto phase_of = [choice](unsigned state) {
            return ((state & 1) * (choice % 4)) + ((state >> 1) * (choice / 4));
          };
          if ((8 + phase_of(upper) - phase_of(lower)) % 4 != wanted) choices &= ~(1U << choice);
        }
      }
    }
    return static_cast<Choices>(choices);
  }

  /// The phases, a bit each, that a link leaves to the other end of `site`.
  [[nodiscard]] unsigned left_by(Site site, std::uint32_t link) const {
    const bool first = graph_->links()[link].a == site;
    unsigned left = 0;
    for (unsigned other = 0; other < 4; ++other) {
      const unsigned choice = first ? phases_[site] + (4 * other) : other + (4 * phases_[site]);
      if (has(on_link_[link], choice)) left |= 1U << other;
    }
    return left;
  }

  /// Sets a phase and all that follow from it, and returns whether they agree.
  bool spread(Site root, unsigned phase) {
    phases_[root] = phase;
    reached_.assign(1, root);
    for (std::size_t next = 0; next < reached_.size(); ++next) {
      const Site site = reached_[next];
      if (!has(on_site_[graph_->side(site)], phases_[site])) return false;
      for (const auto [other, link] : graph_->neighbours(site)) {
        const unsigned left = left_by(site, link);
        if (left == 0 || (phases_[other] != unset && !has(left, phases_[other]))) return false;
        if (phases_[other] != unset || !std::has_single_bit(left)) continue;
        phases_[other] = static_cast<unsigned>(std::countr_zero(left));
        reached_.push_back(other);
      }
    }
    return true;
  }

  const Graph* graph_;
  std::array<Choices, 2> on_site_{};
  std::vector<Choices> on_link_;
  std::vector<unsigned> phases_;
  std::vector<Site> reached_;
};

}  // namespace meron::detail
