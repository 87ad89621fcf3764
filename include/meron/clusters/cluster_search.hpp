/// @file
/// The clusters at the legs of one bond, at the cost of all but the largest.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "meron/clusters/cluster_tracer.hpp"

namespace meron::detail {

/// Searches breadth first from each group of legs in lockstep. A search that runs out has found a
/// whole cluster, and two that meet become one. The last one is left unfinished: that is the rest.
class ClusterSearch {
 public:
  /// `seeds` is a mask with one leg of each group.
  void run(const ClusterTracer& tracer, VertexId id, unsigned seeds) {
    for (Piece& piece : pieces_) {
      for (const Stretch stretch : piece.stretches) owner_[stretch] = 0;
      piece.stretches.clear();
      piece.expanded = 0;
    }
    const std::size_t stretches = 2 * std::size_t{tracer.lines().id_bound()};
    if (owner_.size() < stretches) owner_.resize(stretches);
    open_ = seeds;
    closed_ = 0;
    met_ = 0;
    for (unsigned leg = 0; leg < 4; ++leg) {
      if (((seeds >> leg) & 1) != 0) claim(leg, tracer.stretch_at(id, leg));
    }
    for (unsigned turn = 0; (open_ & (open_ - 1)) != 0; turn = (turn + 1) & 3) {
      if (((open_ >> turn) & 1) != 0) expand(tracer, turn);
    }
  }

  /// Calls `visit(stretches)` for each cluster but the rest.
  template <class Visit>
  void for_each_closed(Visit visit) const {
    for (unsigned mask = closed_; mask != 0; mask &= mask - 1) {
      visit(std::span<const Stretch>(pieces_[first(mask)].stretches));
    }
  }

  /// Traces the rest as well.
  std::span<const Stretch> finish(const ClusterTracer& tracer) {
    const unsigned rest = first(open_);
    Piece& piece = pieces_[rest];
    for (; met_ != 0; met_ &= met_ - 1) absorb(rest, first(met_));
    while (piece.expanded < piece.stretches.size()) {
      tracer.for_each_tied(piece.stretches[piece.expanded++], [&](Stretch other) {
        if (owner_[other] == 0) claim(rest, other);
      });
    }
    return piece.stretches;
  }

 private:
  struct Piece {
    std::vector<Stretch> stretches;
    std::size_t expanded = 0;
  };

  static unsigned first(unsigned mask) { return static_cast<unsigned>(std::countr_zero(mask)); }

  void claim(unsigned piece, Stretch stretch) {
    owner_[stretch] = static_cast<std::uint8_t>(1U << piece);
    pieces_[piece].stretches.push_back(stretch);
  }

  void absorb(unsigned piece, unsigned other) {
    for (const Stretch stretch : pieces_[other].stretches) claim(piece, stretch);
    pieces_[other].stretches.clear();
  }

  void expand(const ClusterTracer& tracer, unsigned turn) {
    Piece& piece = pieces_[turn];
    met_ = 0;
    tracer.for_each_tied(piece.stretches[piece.expanded++], [&](Stretch other) {
      met_ |= owner_[other];
      if (owner_[other] == 0) claim(turn, other);
    });
    met_ &= ~(1U << turn);
    open_ &= ~met_;
    if (open_ == 1U << turn) return;  // the rest: only `finish` needs its stretches
    for (; met_ != 0; met_ &= met_ - 1) absorb(turn, first(met_));
    if (piece.expanded < piece.stretches.size()) return;
    open_ ^= 1U << turn;
    closed_ |= 1U << turn;
  }

  std::array<Piece, 4> pieces_;
  std::vector<std::uint8_t> owner_;  // per stretch, the bit of the piece that has reached it
  unsigned open_ = 0;
  unsigned closed_ = 0;
  unsigned met_ = 0;  // pieces that the rest has met but not absorbed
};

}  // namespace meron::detail
