/// @file
/// A control term for the pair integral of loops of horizontal bonds.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "meron/one_pass/cluster_pass.hpp"

namespace meron::detail {

/// Most of the noise of Σ S² comes from how the long loops happen to share their total length. That
/// also decides whether two stretches side by side are on the same long loop or on two.
///
/// A bond of rate r that joins two loops halves their weight. So the mean number of bonds whose
/// removal leaves two long loops equals (r/2) ∫dτ over all contacts between two long loops. The
/// control is the difference. Its mean is 0, and it falls as Σ S² rises.
class ContactControl {
 public:
  /// The times at which contacts are counted.
  static constexpr unsigned cuts = 2;

  double operator()(const ClusterPass& pass, const Graph& graph, const BondWeights& weights,
                    const TimeAxis& time) {
    const Site sites = graph.sites();
    const auto long_ticks = std::int64_t{time.period()} * sites / 100;
    find_origins(pass, graph, time.period(), long_ticks);

    double contacts = 0;
    for (unsigned cut = 0; cut < cuts; ++cut) {
      const PassLeg* legs = &pass.cut_legs()[std::size_t{cut} * sites];
      for (const Link& link : graph.links()) {
        const std::uint32_t a = pass.cluster_of(legs[link.a]);
        const std::uint32_t b = pass.cluster_of(legs[link.b]);
        const bool both_long = std::min(lengths_[a], lengths_[b]) > long_ticks;
        contacts +=
            weights.largest(link) * (static_cast<int>(both_long) & static_cast<int>(a != b));
      }
    }
    int splits = 0;
    for (const PassBond& bond : pass.bonds()) {
      const std::uint32_t loop = pass.cluster_of(bond.legs[0]);
      const std::int64_t piece = std::abs(origins_[bond.legs[0] / 4] - origins_[bond.legs[2] / 4]);
      splits += static_cast<int>(loop == pass.cluster_of(bond.legs[2])) &
                static_cast<int>(std::min(piece, lengths_[loop] - piece) > long_ticks);
    }
    return ((contacts * time.beta() / (2 * cuts)) - splits) / sites;
  }

 private:
  /// A loop goes up on even sites. The point of a piece at the tick t lies at origin + t along it.
  void find_origins(const ClusterPass& pass, const Graph& graph, std::int64_t period,
                    std::int64_t long_ticks) {
    const Site sites = graph.sites();
    next_.resize(pass.pieces());
    origins_.assign(pass.pieces(), 0);  // at first the step to the next piece's
    births_.assign(pass.pieces(), 0);
    for (const PassBond& bond : pass.bonds()) {
      births_[bond.legs[2] / 4] = bond.tick;
      next_[bond.legs[0] / 4] = bond.legs[1] / 4;
      origins_[bond.legs[0] / 4] = 2 * std::int64_t{bond.tick - births_[bond.legs[1] / 4]};
    }
    for (Site site = 0; site < sites; ++site) {
      const std::uint32_t top = pass.cut_legs().last(sites)[site] / 4;
      const bool even = graph.side(site) == 0;
      next_[even ? top : site] = even ? site : top;
      origins_[even ? top : site] = even ? period : period - (2 * std::int64_t{births_[top]});
    }
    lengths_.resize(pass.clusters());
    for (std::uint32_t loop = 0, first = 0; loop < pass.clusters(); ++loop) {
      if ((lengths_[loop] = pass.ticks(loop)) <= 2 * long_ticks) continue;
      while (pass.cluster_of(4 * first) != loop) ++first;
      std::int64_t origin = 0;
      std::uint32_t piece = first;
      do {
        origin += std::exchange(origins_[piece], origin);
      } while ((piece = next_[piece]) != first);
    }
  }

  // By piece.
  std::vector<std::uint32_t> next_;
  std::vector<Tick> births_;
  std::vector<std::int64_t> origins_;
  std::vector<std::int64_t> lengths_;  // by loop
};

}  // namespace meron::detail
