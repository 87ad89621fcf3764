/// @file
/// The cycles of a permutation with their sums, under splits and joins in O(log N).
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "meron/support/branchless.hpp"

namespace meron::detail {

/// A cyclic skip list with links to the parents.
///
/// The leaves form singly linked rings. Each edge is a *cut* with a fixed probability, and the cuts
/// divide a ring into segments. Each segment has a parent, which holds its sum; the parents form a
/// ring of the same kind one level up. A ring without a cut has no parents.
///
/// An operation climbs only as high as the smaller of the two pieces involved reaches, and most
/// pieces are tiny. No answer depends on where the cuts are.
template <class Sum>
class CycleForest {
 public:
  using Id = std::uint32_t;

  /// What exchanging the successors of x and y would do. Either piece may be the one reported.
  struct Meeting {
    bool same;  ///< If so, they split the ring, and each piece ends at x or y.
    bool of_y;  ///< Whether `sum` belongs to the ring or piece of y, not to that of x.
    Sum sum;
  };

  /// Forgets everything. Set each leaf in use, then call `build`.
  void reset(std::size_t leaves, std::size_t capacity) {
    leaves_.reserve(capacity);
    branches_.reserve(capacity / 4);
    leaves_.assign(leaves, {none, none, Sum{}});
    branches_.clear();
    spare_ = none;
  }
  void set(Id leaf, Id next, const Sum& sum) { leaves_[leaf] = {next | draw_cut(), none, sum}; }

  void build() {
    for (Id leaf = 0; leaf < leaves_.size(); ++leaf) build_above<true>(leaf);
    for (Id branch = 0; branch < branches_.size(); ++branch) build_above<false>(branch);
  }

  /// The sum of a leaf's ring.
  [[nodiscard]] Sum total(Id x) const {
    const Node* level = leaves_.data();
    for (; level[x].up != none; level = branches_.data()) x = level[x].up;
    return ring_sum(level, x);
  }

  /// Adds to a leaf's value.
  void add(Id leaf, const Sum& change) {
    leaves_[leaf].sum += change;
    add_upwards(leaves_[leaf].up, change);
  }

  /// Needs x ≠ y.
  [[nodiscard]] Meeting meet(Id x, Id y) const {
    const Node* level = leaves_.data();
    Id top_x = x;
    Id top_y = y;
    int height = 0;
    for (;; ++height, level = branches_.data()) {
      const Id up_x = level[top_x].up;
      const Id up_y = level[top_y].up;
      if (up_x == up_y) break;
      if (up_x == none || up_y == none) {
        return {false, up_y == none, ring_sum(level, up_y == none ? top_y : top_x)};
      }
      top_x = up_x;
      top_y = up_y;
    }
    Meeting meeting = race(level, top_x, top_y);
    if (!meeting.same) return meeting;
    // The race counted whole segments: add what follows the piece's start, drop what follows its
    // end.
    if (!meeting.of_y) std::swap(x, y);
    for (level = leaves_.data(); height > 0; --height, level = branches_.data()) {
      meeting.sum += tail_sum(level, x) - tail_sum(level, y);
      x = level[x].up;
      y = level[y].up;
    }
    return meeting;
  }

  /// Puts the unused leaf `fresh` after x, and moves `part` of x's value to it.
  void divide(Id x, Id fresh, Sum part) {
    if (fresh >= leaves_.size()) leaves_.resize(std::size_t{fresh} + 1);
    for (Node* level = leaves_.data();; level = branches_.data()) {
      const Id up = level[x].up;
      level[fresh] = {level[x].edge, up, part};
      level[x].sum -= part;
      level[x].edge = fresh | draw_cut();
      if (!level[x].ends_segment()) return;
      const bool leaf = level == leaves_.data();
      const Id parent = allocate();
      if (!leaf) level = branches_.data();
      part = adopt_run(level, fresh, parent);
      if (up == none) return raise_tower(parent, part);
      x = up;
      fresh = parent;
    }
  }

  /// Takes the successor of x out of the ring and adds its value to x. Needs a successor ≠ x.
  void absorb(Id x) {
    for (Node* level = leaves_.data();; level = branches_.data()) {
      const bool cut = level[x].ends_segment();
      const Id gone = level[x].next();
      const Id up = level[x].up;
      const Id gone_up = level[gone].up;
      level[x].sum += level[gone].sum;
      level[x].edge = level[gone].edge;
      if (level != leaves_.data()) release(gone);
      if (!cut) return;
      if (gone_up == up) {
        adopt_until(level, x, x, none);
        for (Id tower = up; tower != none; tower = branches_[tower].up) release(tower);
        return;
      }
      adopt_tail(level, x, up);
      x = up;
    }
  }

  /// Exchanges the successors of x ≠ y, which splits one ring or joins two, and adds to their
  /// values. The same with the opposite additions undoes it.
  ///
  /// It learns on its way what `meet` would have said. Only the sum of a piece differs: it includes
  /// the addition to the leaf at which the piece ends.
  Meeting exchange(Id x, Id y, Sum add_x, Sum add_y = {}) {
    for (Node* level = leaves_.data();; level = branches_.data()) {
      level[x].sum += add_x;
      level[y].sum += add_y;
      std::swap(level[x].edge, level[y].edge);
      const Id up_x = level[x].up;
      const Id up_y = level[y].up;
      if (up_x == up_y) {
        if (up_x == none) return exchanged_at_top(level, x, y, add_x, add_y);
        const Id orphan = ring_without_cut(level, x, y);
        const Sum piece = adopt_until(level, orphan, orphan, none);
        add_upwards(up_x, add_x + add_y - piece);
        return {true, orphan == y, piece};
      }
      if (any_of(up_x == none, up_y == none)) {  // A ring without a cut has joined a segment.
        const bool of_y = up_y == none;
        const auto [guest, host] = swapped_if(of_y, x, y);
        const Id parent = level[host].up;
        const Sum ring = adopt_until(level, host, guest, parent) - (of_y ? add_y : add_x);
        add_upwards(parent, ring + add_x + add_y);
        return {false, of_y, ring};
      }
      const Sum moved = adopt_tail(level, x, up_x) - adopt_tail(level, y, up_y);
      add_x += moved;
      add_y -= moved;
      x = up_x;
      y = up_y;
    }
  }

 private:
  static constexpr Id cut_flag = Id{1} << 31;
  static constexpr Id none = cut_flag - 1;
  static constexpr std::uint64_t segment_length = 6;  // on average

  struct Node {
    Id edge;  // the successor, with cut_flag on the last node of a segment
    Id up;
    Sum sum;

    [[nodiscard]] Id next() const { return edge & ~cut_flag; }
    [[nodiscard]] bool ends_segment() const { return edge >= cut_flag; }
  };

  Id draw_cut() {
    cut_state_ = (cut_state_ * 6364136223846793005) + 1442695040888963407;
    return cut_state_ < ~std::uint64_t{0} / segment_length ? cut_flag : 0;
  }

  Id allocate() {
    if (spare_ != none) return std::exchange(spare_, branches_[spare_].edge);
    branches_.push_back({none, none, Sum{}});
    return static_cast<Id>(branches_.size() - 1);
  }
  void release(Id branch) { branches_[branch].edge = std::exchange(spare_, branch); }

  static Sum ring_sum(const Node* level, Id x) {
    Sum sum = level[x].sum;
    for (Id node = level[x].next(); node != x; node = level[node].next()) sum += level[node].sum;
    return sum;
  }

  /// The nodes after x in its segment.
  static Sum tail_sum(const Node* level, Id x) {
    Sum sum{};
    while (!level[x].ends_segment()) {
      x = level[x].edge;
      sum += level[x].sum;
    }
    return sum;
  }

  /// Walks on from x and from y in turn, until one of the walks reaches either.
  static Meeting race(const Node* level, Id x, Id y) {
    Sum after_x{};
    Sum after_y{};
    for (Id from_x = x, from_y = y;;) {
      from_x = level[from_x].next();
      from_y = level[from_y].next();
      after_x += level[from_x].sum;
      after_y += level[from_y].sum;
      const bool x_done = any_of(from_x == x, from_x == y);
      if (any_of(x_done, from_y == x, from_y == y)) {
        const Id end = x_done ? from_x : from_y;
        return {end != (x_done ? x : y), end == y, x_done ? after_x : after_y};
      }
    }
  }

  /// Gives the nodes after x in its segment a new parent, and sums them.
  static Sum adopt_tail(Node* level, Id x, Id parent) {
    Sum sum{};
    while (!level[x].ends_segment()) {
      x = level[x].edge;
      level[x].up = parent;
      sum += level[x].sum;
    }
    return sum;
  }

  /// The same, with x itself.
  static Sum adopt_run(Node* level, Id x, Id parent) {
    level[x].up = parent;
    return level[x].sum + adopt_tail(level, x, parent);
  }

  /// The same for the nodes after x, up to and with `last`.
  static Sum adopt_until(Node* level, Id x, Id last, Id parent) {
    Sum sum{};
    do {
      x = level[x].next();
      level[x].up = parent;
      sum += level[x].sum;
    } while (x != last);
    return sum;
  }

  /// After a split inside one segment, the ring of x or that of y has no cut. Says which.
  static Id ring_without_cut(const Node* level, Id x, Id y) {
    for (Id from_x = x, from_y = y;;) {
      // An edge equals an id only if it is no cut.
      from_x = level[from_x].edge;
      from_y = level[from_y].edge;
      const bool is_x = any_of(from_x == x, from_y >= cut_flag);
      if (any_of(is_x, from_y == y, from_x >= cut_flag)) return select(is_x, x, y);
    }
  }

  /// The answer of `exchange` on a level without cuts. Two nodes that now share a ring did not
  /// before, and the stretch that ends at either is its former ring.
  static Meeting exchanged_at_top(const Node* level, Id x, Id y, Sum add_x, Sum add_y) {
    const auto [joined, of_y, sum] = race(level, x, y);
    return {!joined, of_y, joined ? sum - (of_y ? add_y : add_x) : sum};
  }

  void add_upwards(Id branch, const Sum& change) {
    if (change == Sum{}) return;
    for (; branch != none; branch = branches_[branch].up) branches_[branch].sum += change;
  }

  /// Makes `branch` a ring of its own, with parents for as long as the single edge is a cut.
  void raise_tower(Id branch, const Sum& sum) {
    while (branch != none) {
      const Id cut = draw_cut();
      const Id parent = cut != 0 ? allocate() : none;
      branches_[branch] = {branch | cut, parent, sum};
      branch = parent;
    }
  }

  /// If `last` ends a segment and has no parent yet, gives all segments of its ring theirs.
  template <bool Leaf>
  void build_above(Id last) {
    const auto level = [this] { return Leaf ? leaves_.data() : branches_.data(); };
    if (!level()[last].ends_segment() || level()[last].up != none) return;
    const Id first_parent = allocate();
    Id end = last;
    for (Id parent = first_parent;;) {
      const Id start = level()[end].next();
      const Sum sum = adopt_run(level(), start, parent);
      for (end = start; !level()[end].ends_segment();) end = level()[end].edge;
      const Id next_parent = end == last ? first_parent : allocate();
      branches_[parent] = {next_parent | draw_cut(), none, sum};
      if (end == last) return;
      parent = next_parent;
    }
  }

  std::vector<Node> leaves_;
  std::vector<Node> branches_;
  Id spare_ = none;  // released branches, linked through their edges
  std::uint64_t cut_state_ = 0;
};

}  // namespace meron::detail
