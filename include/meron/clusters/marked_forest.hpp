/// @file
/// Loops that carry marks, with their signs and lengths in O(log N).
#pragma once

#include <array>
#include <cstdint>

#include "meron/clusters/cycle_forest.hpp"
#include "meron/worldlines/marked_bonds.hpp"

namespace meron::detail {

/// A length in ticks and a product of signs. The sign is the top bit, so one addition does both.
class SignedLength {
 public:
  SignedLength() = default;
  SignedLength(std::int64_t ticks, bool minus)
      : word_(static_cast<std::uint64_t>(ticks) + (static_cast<std::uint64_t>(minus) << 63)) {}

  [[nodiscard]] std::int64_t ticks() const { return static_cast<std::int64_t>(word_ << 1) >> 1; }
  [[nodiscard]] bool minus() const { return word_ != static_cast<std::uint64_t>(ticks()); }

  SignedLength& operator+=(SignedLength other) {
    word_ += other.word_;
    return *this;
  }
  SignedLength& operator-=(SignedLength other) {
    word_ -= other.word_;
    return *this;
  }
  friend SignedLength operator+(SignedLength left, SignedLength right) { return left += right; }
  friend SignedLength operator-(SignedLength left, SignedLength right) { return left -= right; }
  friend bool operator==(SignedLength left, SignedLength right) = default;

 private:
  std::uint64_t word_ = 0;
};

/// Changes the horizontal bonds, the pairs and one single mark of some Worldlines.
///
/// The leaves are those of LoopForest. Marks have none: the sign of a mark belongs to the leaf of
/// the first horizontal bond or time boundary below it.
class MarkedForest {
 public:
  /// What the coming or going of a horizontal bond does to the loops.
  struct Change {
    bool splits = false;
    /// After a split: which of the loops that leave upwards on the even site (0) and downwards on
    /// the odd one (1) was summed up, and whether it is a meron.
    unsigned side = 0;
    bool meron = false;
  };

  /// Both arguments must outlive the forest.
  MarkedForest(Worldlines& lines, const MarkedBonds& bonds)
      : lines_(&lines),
        bonds_(&bonds),
        sites_(lines.graph().sites()),
        both_corners_(0, bonds.fermionic()) {
    rebuild();
  }

  /// Follows any other change of the bonds or of their ids. There must be no single mark.
  void rebuild() {
    const Worldlines& lines = *lines_;
    cycles_.reset(lines.id_bound(), lines.id_capacity());
    const Sum boundary(lines.time().period(), bonds_->fermionic());
    for (VertexId id = 0; id < lines.id_bound(); ++id) {
      if (!lines.in_use(id) || is_mark(id)) continue;
      if (id < sites_ && lines.graph().sublattice(id) == 1) {
        cycles_.set(id, leaf_of(lines[id].below[1], 1), boundary + run_above(id, 1).marks);
        continue;
      }
      const Sum own = id < sites_ ? boundary : upper_corner(lines[id]) + run_above(id, 1).marks;
      const Run even = run_above(id, 0);
      const VertexId next = even.end < sites_ ? even.end : leaf_of(lines[even.end].below[1], 1);
      cycles_.set(id, next, own + even.marks + corner_at(even.end));
    }
    cycles_.build();
  }

  /// Adds a horizontal bond if `accepts(Change)`.
  template <class Accepts>
  [[gnu::always_inline]] bool insert_bond(const Gap& gap, unsigned kind, Accepts accepts) {
    const Run even = run_above(gap.below[0], 0);
    const Run odd = run_above(gap.below[1], 1);
    const VertexId x = leaf_of(gap.below[0], 0);
    const VertexId y = leaf_before(odd.end);
    // The new upper corner takes over what follows it in x. Until it has a leaf, y holds that.
    const Sum handed_over =
        both_corners_ - lower_corner(gap.link, kind, gap.tick) + even.marks + corner_at(even.end);
    VertexId bond = 0;
    if (x == y) {
      if (!accepts(Change{true, 0, is_meron(handed_over + odd.marks)})) return false;
      bond = lines_->insert(gap, kind);
      cycles_.divide(x, bond, handed_over);
      cycles_.exchange(x, bond, both_corners_);
    } else {
      if (!try_exchange({y, x}, {handed_over, both_corners_ - handed_over}, odd.marks, accepts)) {
        return false;
      }
      bond = lines_->insert(gap, kind);
      cycles_.divide(y, bond, handed_over);
    }
    if (odd.marks.minus()) change_signs(bond, leaf_of(gap.below[1], 1));
    return true;
  }

  /// Removes a horizontal bond if `accepts(Change)`.
  template <class Accepts>
  [[gnu::always_inline]] bool erase_bond(VertexId bond, Accepts accepts) {
    const std::array<VertexId, 2> below = (*lines_)[bond].below;
    const Run odd = run_above(bond, 1);
    const VertexId x = leaf_of(below[0], 0);
    if (!try_exchange({x, leaf_before(odd.end)}, {both_corners_, Sum{}}, odd.marks, accepts)) {
      return false;
    }
    if (odd.marks.minus()) change_signs(bond, leaf_of(below[1], 1));
    cycles_.absorb(x);
    lines_->erase(bond);
    return true;
  }

  void insert_pair(const Gap& gap, unsigned kind) {
    change_signs(leaf_of(gap.below[0], 0), leaf_of(gap.below[1], 1));
    lines_->insert(gap, kind);
  }
  void erase_pair(VertexId pair) {
    change_signs(leaf_of(pair, 0), leaf_of(pair, 1));
    lines_->erase(pair);
  }

  /// The single mark's vertex, or no vertex's id.
  [[nodiscard]] VertexId single_mark() const { return single_; }
  /// Puts the single mark at a free tick of the stretch above `below`.
  void put_mark(Site site, Tick tick, VertexId below) {
    cycles_.add(leaf_of(below, lines_->graph().sublattice(site)), mark());
    single_ = lines_->insert_on_site(site, tick, below, 0);
  }
  void take_mark() {
    cycles_.add(leaf_of(single_, lines_->graph().sublattice((*lines_)[single_].site[0])), mark());
    lines_->erase(single_);
    single_ = no_mark;
  }

  /// The leaf that stands for the stretch above a vertex.
  [[nodiscard, gnu::always_inline]] VertexId leaf_of(VertexId id, unsigned side) const {
    while (is_mark(id)) id = (*lines_)[id].below[side];
    return id;
  }
  [[nodiscard]] bool on_one_loop(VertexId leaf, VertexId other) const {
    return leaf == other || cycles_.meet(leaf, other).same;
  }
  /// The length of a leaf's loop in ticks.
  [[nodiscard]] std::int64_t length(VertexId leaf) const { return cycles_.total(leaf).ticks(); }

 private:
  using Sum = SignedLength;
  static constexpr VertexId no_mark = ~VertexId{0};

  /// The way up to the next horizontal bond or time boundary.
  struct Run {
    VertexId end;
    Sum marks;
  };

  static Sum mark() { return {0, true}; }

  [[nodiscard]] bool is_mark(VertexId id) const {
    return bonds_->is_pair(id, (*lines_)[id]) || id == single_;
  }
  /// For fermions σ is minus the product of the signs.
  [[nodiscard]] bool is_meron(Sum loop) const { return (loop + both_corners_).minus(); }

  [[nodiscard, gnu::always_inline]] Run run_above(VertexId id, unsigned side) const {
    Run run{(*lines_)[id].above[side], {}};
    for (; is_mark(run.end); run.end = (*lines_)[run.end].above[side]) run.marks += mark();
    return run;
  }

  /// The leaf after which the loop comes down the odd site from a bond or a time boundary.
  [[nodiscard, gnu::always_inline]] VertexId leaf_before(VertexId end) const {
    return end < sites_ ? end : leaf_of((*lines_)[end].below[0], 0);
  }

  [[nodiscard]] Sum lower_corner(std::uint32_t link, unsigned kind, Tick tick) const {
    return both_corners_ + Sum(2 * std::int64_t{tick}, bonds_->negative(link, kind));
  }
  [[nodiscard]] Sum upper_corner(const Vertex& bond) const {
    return both_corners_ - lower_corner(bond.link(), bond.kind(), bond.tick);
  }
  /// The lower corner at the end of an even run, if it has one.
  [[nodiscard]] Sum corner_at(VertexId end) const {
    const Vertex& bond = (*lines_)[end];
    return end < sites_ ? Sum{} : lower_corner(bond.link(), bond.kind(), bond.tick);
  }

  /// Exchanges the successors of two leaves and adds to them, or undoes that if it is not accepted.
  /// Afterwards leaf k is on the loop that leaves on side k. The `odd_marks` above the plaquette
  /// are still to move from one of the loops to the other.
  template <class Accepts>
  [[gnu::always_inline]] bool try_exchange(std::array<VertexId, 2> leaves, std::array<Sum, 2> added,
                                           Sum odd_marks, Accepts accepts) {
    const auto [splits, of_second, sum] =
        cycles_.exchange(leaves[0], leaves[1], added[0], added[1]);
    if (accepts(Change{splits, of_second ? 1U : 0U, is_meron(sum + odd_marks)})) return true;
    cycles_.exchange(leaves[0], leaves[1], Sum{} - added[0], Sum{} - added[1]);
    return false;
  }

  void change_signs(VertexId leaf, VertexId other) {
    cycles_.add(leaf, mark());
    cycles_.add(other, mark());
  }

  Worldlines* lines_;
  const MarkedBonds* bonds_;
  Site sites_;
  Sum both_corners_;
  VertexId single_ = no_mark;
  CycleForest<Sum> cycles_;
};

}  // namespace meron::detail
