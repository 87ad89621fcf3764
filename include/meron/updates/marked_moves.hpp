/// @file
/// The bond sweep's moves for loops with pairs of marks, among configurations without a meron.
///
/// Balance: a candidate draws its kind by the rates. Each loop weighs 2, so a split has R = 2 and a
/// join R = ½. A split into two merons has R = 0, and so has a pair that lies on two loops.
#pragma once

#include <cstdint>

#include "meron/clusters/marked_forest.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// A BondRule.
class MarkedMoves {
 public:
  MarkedMoves(const Worldlines& lines, const MarkedBonds& bonds, MarkedForest& forest,
              Random& random)
      : lines_(&lines), bonds_(&bonds), forest_(&forest), random_(&random) {}

  bool try_insert(const Gap& gap, double odds) {
    const MarkedKind* kind = bonds_->kind_at(gap.link, random_->uniform() * bonds_->rate(gap.link));
    const double u = random_->uniform();
    if (kind == nullptr || u >= 2 * odds) return false;
    if (!kind->frozen) {
      return forest_->insert_bond(gap, kind->kind, [&](const MarkedForest::Change& change) {
        return u < odds * ratio(change);
      });
    }
    if (u >= odds || !on_one_loop(gap.below)) return false;
    forest_->insert_pair(gap, kind->kind);
    return true;
  }

  bool try_erase(VertexId id, double odds) {
    const double u = random_->uniform() * odds;
    if (!bonds_->is_pair((*lines_)[id].kind())) {
      return forest_->erase_bond(
          id, [&](const MarkedForest::Change& change) { return u < ratio(change); });
    }
    if (u >= 1 || !on_one_loop({id, id})) return false;
    forest_->erase_pair(id);
    return true;
  }

 private:
  static double ratio(const MarkedForest::Change& change) {
    if (!change.splits) return 0.5;
    return change.meron ? 0 : 2;
  }

  [[nodiscard]] bool on_one_loop(const std::array<VertexId, 2>& stretches) const {
    return forest_->on_one_loop(forest_->leaf_of(stretches[0], 0),
                                forest_->leaf_of(stretches[1], 1));
  }

  const Worldlines* lines_;
  const MarkedBonds* bonds_;
  MarkedForest* forest_;
  Random* random_;
};

}  // namespace meron::detail
