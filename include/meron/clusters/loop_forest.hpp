/// @file
/// Loops that split, join and sum in O(log N).
#pragma once

#include <array>

#include "meron/clusters/cycle_forest.hpp"
#include "meron/clusters/loop_index.hpp"

namespace meron {

/// The default LoopIndex. It has one leaf per vertex: the vertex's time boundary or upper corner,
/// and the lower corner that the loop reaches next, if it reaches one before another leaf.
template <class SumType>
class LoopForest {
 public:
  using Sum = SumType;
  using Probe = LoopProbe<Sum>;

  /// Both arguments must outlive the forest.
  LoopForest(Worldlines& lines, const LoopPoints& points)
      : lines_(&lines), points_(&points), sites_(lines.graph().sites()) {
    rebuild();
  }

  void rebuild() {
    const Worldlines& lines = *lines_;
    cycles_.reset(lines.id_bound(), lines.id_capacity());
    for (VertexId id = 0; id < lines.id_bound(); ++id) {
      if (!lines.in_use(id)) continue;
      const unsigned side = id < sites_ ? lines.graph().sublattice(id) : 0;
      const Sum own = id < sites_ ? points_->boundary<Sum>(id, side)  //
                                  : points_->upper<Sum>(lines[id]);
      if (side == 1) {
        cycles_.set(id, lines[id].below[1], own);
      } else {
        const VertexId above = lines[id].above[0];
        cycles_.set(id, above < sites_ ? above : lines[above].below[1], own + corner_above(id));
      }
    }
    cycles_.build();
  }

  [[nodiscard]] Probe probe(const Gap& gap) const {
    const VertexId x = gap.below[0];
    const VertexId y = leaf_above_odd(gap.below[1]);
    // The new upper corner takes over the lower corner at the end of x.
    const auto handed_over = [&] { return corner_above(x) + upper_corner(gap); };
    if (x == y) return {true, 1, handed_over(), x};
    const auto [same, of_y, sum] = cycles_.meet(x, y);
    if (!same) return {false, of_y, sum, of_y ? x : y};
    const Sum moved = handed_over();
    return {true, of_y, of_y ? sum + moved : sum - moved + Sum::both_corners(), x};
  }

  [[nodiscard]] Probe probe(VertexId bond) const {
    const VertexId x = (*lines_)[bond].below[0];
    const VertexId y = leaf_above_odd(bond);
    const auto [same, of_y, sum] = cycles_.meet(x, y);
    // The piece that ends at x starts at the bond, so it loses both corners.
    return {same, of_y, same && !of_y ? sum - Sum::both_corners() : sum, of_y ? x : y};
  }

  [[nodiscard]] Sum other(const Probe& probe) const {
    const Sum total = cycles_.total(probe.large);
    return probe.splits ? total - probe.sum - Sum::both_corners() : total;
  }

  [[nodiscard]] Sum loop_at(Site site) const { return cycles_.total(site); }

  VertexId insert(const Gap& gap) {
    const VertexId x = gap.below[0];
    const VertexId y = leaf_above_odd(gap.below[1]);
    const Sum handed_over = corner_above(x) + upper_corner(gap);
    const VertexId bond = lines_->insert(gap);
    cycles_.divide(x, bond, handed_over);
    cycles_.exchange(x, x == y ? bond : y, Sum::both_corners());
    return bond;
  }

  void erase(VertexId bond) {
    const VertexId x = (*lines_)[bond].below[0];
    cycles_.exchange(x, leaf_above_odd(bond), Sum::both_corners());
    cycles_.absorb(x);
    lines_->erase(bond);
  }

  /// Not for users: a look at `exchange_ends`.
  [[nodiscard]] Probe probe_ends(Site one, Site other) const {
    const VertexId x = leaf_before_end(one);
    const VertexId y = leaf_before_end(other);
    const auto [same, of_y, sum] = cycles_.meet(x, y);
    const bool has_one = of_y == (lines_->graph().side(one) == 0);
    return {same, of_y, same && has_one ? sum + Sum::both_corners() : sum, of_y ? x : y};
  }

  /// Not for users: Worldlines::exchange_ends. The caller toggles the boundary of `one` in the
  /// LoopPoints, so the sign changes as it does with a bond.
  void exchange_ends(Site one, Site other) {
    cycles_.exchange(leaf_before_end(one), leaf_before_end(other), Sum{});
    cycles_.add(one, Sum::both_corners());
    lines_->exchange_ends(one, other);
  }

  /// Not for users: detail::try_change for moves that are mostly accepted. The exchange tells all
  /// that a probe would, so it comes first, and is undone if the move is refused.
  template <class Accepts>
  friend bool try_change(LoopForest& forest, const Gap& gap, Accepts accepts) {
    const VertexId x = gap.below[0];
    const VertexId y = forest.leaf_above_odd(gap.below[1]);
    if (x == y) return detail::try_change(forest, gap, accepts);
    // Until the new upper corner has a leaf of its own, y holds its value.
    const Sum handed_over = forest.corner_above(x) + forest.upper_corner(gap);
    if (!forest.try_exchange(x, y, Sum::both_corners() - handed_over, handed_over, accepts)) {
      return false;
    }
    forest.cycles_.divide(y, forest.lines_->insert(gap), handed_over);
    return true;
  }

  template <class Accepts>
  friend bool try_change(LoopForest& forest, const VertexId& bond, Accepts accepts) {
    const VertexId x = (*forest.lines_)[bond].below[0];
    const VertexId y = forest.leaf_above_odd(bond);
    if (!forest.try_exchange(x, y, Sum::both_corners(), Sum{}, accepts)) return false;
    forest.cycles_.absorb(x);
    forest.lines_->erase(bond);
    return true;
  }

  /// Not for users: what detail::cut_loop finds by walking.
  [[nodiscard]] std::array<Sum, 2> cut(Site site, VertexId stretch, unsigned side) const {
    const Sum whole = loop_at(site);
    // What the site's own leaf holds beyond τ = 0⁺.
    Sum arc = lines_->graph().sublattice(site) == 0 ? corner_above(site)
                                                    : points_->boundary<Sum>(site, 1);
    if (const VertexId last = side == 0 ? stretch : leaf_above_odd(stretch); last != site) {
      const auto meeting = cycles_.meet(site, last);
      arc += meeting.of_y ? meeting.sum : whole - meeting.sum;
    }
    return {whole, side == 0 ? arc - corner_above(stretch) : arc};
  }

 private:
  /// Of the two loops, x is on number 0 and y on number 1.
  template <class Accepts>
  bool try_exchange(VertexId x, VertexId y, Sum add_x, Sum add_y, Accepts accepts) {
    const auto meeting = cycles_.exchange(x, y, add_x, add_y);
    const auto sum_of = [&](unsigned loop) {
      if (loop == unsigned{meeting.of_y}) return meeting.sum;
      const Sum total = cycles_.total(loop == 0 ? x : y);
      return meeting.same ? total : total - meeting.sum - Sum::both_corners();
    };
    if (accepts(meeting.same, sum_of)) return true;
    cycles_.exchange(x, y, Sum{} - add_x, Sum{} - add_y);
    return false;
  }

  /// The leaf after which the loop comes down the odd stretch above `id`.
  [[nodiscard]] VertexId leaf_above_odd(VertexId id) const {
    const VertexId above = (*lines_)[id].above[1];
    const VertexId before_corner = (*lines_)[above].below[0];
    return above < sites_ ? above : before_corner;
  }

  /// The leaf after which the loop passes between a site's time boundary and what lies below it.
  [[nodiscard]] VertexId leaf_before_end(Site site) const {
    return lines_->graph().side(site) == 0 ? (*lines_)[site].below[0] : site;
  }

  /// The lower corner that ends the even stretch above `id`, if one does.
  [[nodiscard]] Sum corner_above(VertexId id) const {
    const VertexId above = (*lines_)[id].above[0];
    return above < sites_ ? Sum{} : points_->lower<Sum>((*lines_)[above]);
  }

  [[nodiscard]] Sum upper_corner(const Gap& gap) const {
    return Sum::both_corners() - points_->lower<Sum>(gap.link, lines_->sites_of(gap), gap.tick);
  }

  Worldlines* lines_;
  const LoopPoints* points_;
  Site sites_;
  detail::CycleForest<Sum> cycles_;
};

}  // namespace meron
