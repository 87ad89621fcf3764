/// @file
/// The clusters of any bond set: which stretches of world line a bond ties, and a cluster's sign.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/worldlines/bond_weights.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// A stretch of world line: twice the id of the vertex at its lower end, plus its side.
using Stretch = std::uint32_t;

/// A view of world lines as a graph of stretches. Both arguments must outlive it.
class ClusterTracer {
 public:
  ClusterTracer(Worldlines& lines, const BondKinds& kinds)
      : lines_(&lines),
        kinds_(&kinds),
        sites_(lines.graph().sites()),
        twisted_(is_twisted(lines.graph())) {
    for (unsigned k = 0; k < kinds.size(); ++k) glues_ = glues_ || kinds[k].group[0] == 0b1111;
  }

  [[nodiscard]] const Worldlines& lines() const { return *lines_; }
  [[nodiscard]] const BondKinds& kinds() const { return *kinds_; }

  /// Traces as if one bond were of another kind, until `end_trial`.
  void begin_trial(VertexId id, const BondKind& kind) {
    trial_ = id;
    trial_kind_ = &kind;
  }
  void end_trial() { trial_ = no_trial; }

  [[nodiscard]] const BondKind& kind(VertexId id) const {
    if (id == trial_) return *trial_kind_;
    return id < sites_ ? kinds_->boundary() : (*kinds_)[(*lines_)[id].kind()];
  }
  /// The mask of a vertex's legs.
  [[nodiscard]] unsigned legs(VertexId id) const {
    const Vertex& vertex = (*lines_)[id];
    return vertex.is_plaquette() ? 0b1111U : 0b0101U << lines_->graph().side(vertex.site[0]);
  }
  [[nodiscard]] Stretch stretch_at(VertexId id, unsigned leg) const {
    if (leg >= 2) return (2 * id) + (leg & 1);
    const Vertex& vertex = (*lines_)[id];
    return (2 * vertex.below[leg]) + lines_->side_below(vertex, leg);
  }
  /// The legs that would give σ a factor -1 if the vertex were of this kind.
  [[nodiscard]] unsigned minus_legs(VertexId id, const BondKind& as) const {
    return as.minus[twisted_ ? eta_index(lines_->graph().links()[(*lines_)[id].link()]) : 0];
  }

  /// Calls `visit(other)` for each stretch that is tied to an end of this one.
  template <class Visit>
  void for_each_tied(Stretch stretch, Visit visit) const {
    const auto across = [&](VertexId id, unsigned leg) {
      for (unsigned rest = kind(id).group[leg] ^ (1U << leg); rest != 0; rest &= rest - 1) {
        visit(stretch_at(id, static_cast<unsigned>(std::countr_zero(rest))));
      }
    };
    const unsigned side = stretch & 1;
    across(stretch / 2, side + 2);
    const Vertex& lower = (*lines_)[stretch / 2];
    across(lower.above[side], lines_->side_above(lower, side));
  }

  /// Whether flipping a whole cluster changes the sign, if the signs of the bonds factorise.
  /// The graph must be bipartite.
  [[nodiscard]] bool is_meron(std::span<const Stretch> cluster) const {
    unsigned minus = 0;
    for (const Stretch stretch : cluster) {
      const unsigned side = stretch & 1;
      const VertexId lower = stretch / 2;
      const VertexId upper = (*lines_)[lower].above[side];
      minus ^= ((minus_legs(lower, kind(lower)) >> 2) ^ minus_legs(upper, kind(upper))) >> side;
    }
    if (kinds_->fermionic()) minus ^= glues_ ? count_loops(cluster) : 1;
    return (minus & 1) != 0;
  }

 private:
  static constexpr VertexId no_trial = ~VertexId{0};

  /// The loops of the bonds' pairings within a cluster.
  [[nodiscard]] unsigned count_loops(std::span<const Stretch> cluster) const {
    Worldlines& lines = *lines_;
    unsigned loops = 0;
    for (const Stretch start : cluster) {
      if (!lines[start / 2].marked(start & 1)) {
        ++loops;
        mark_loop(start);
      }
      lines[start / 2].toggle_mark(start & 1);
    }
    return loops;
  }

  void mark_loop(Stretch start) const {
    Stretch stretch = start;
    bool upwards = true;
    do {
      const unsigned side = stretch & 1;
      Vertex& lower = (*lines_)[stretch / 2];
      lower.toggle_mark(side);
      const VertexId id = upwards ? lower.above[side] : stretch / 2;
      const unsigned leg = (upwards ? side : side + 2) ^ kind(id).pairing;
      stretch = stretch_at(id, leg);
      upwards = leg >= 2;
    } while (stretch != start);
  }

  Worldlines* lines_;
  const BondKinds* kinds_;
  Site sites_;
  bool twisted_;
  bool glues_ = false;
  VertexId trial_ = no_trial;
  const BondKind* trial_kind_ = nullptr;
};

}  // namespace meron::detail
