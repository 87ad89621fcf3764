/// @file
/// Inserts, erases and changes the bonds of any bond set, by the sampled weights of the clusters.
///
/// Balance: the occupations stay fixed. Let W be the total weight of the kinds that fit a place,
/// and R the ratio of those weights: p^Δn for n merons that weigh p each. Where the occupations do
/// not change in time, a candidate draws kind k with w_k/W and is accepted with min(1, R W/λ),
/// while a bond goes with min(1, R λ/W). Where they do change, the bond must stay: it draws a new
/// kind with w_k/W and takes it with min(1, R).
#pragma once

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "meron/merons/any_counter.hpp"
#include "meron/merons/meron_labels.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/weighted_clusters.hpp"
#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

/// The rule for one BondSweep and one pass of `sweep_site_bonds`.
class BondSetMoves {
 public:
  static constexpr Sides sides = Sides::any;

  /// Without `labels`, all clusters weigh 1. Without `weighted`, all but the merons do.
  BondSetMoves(Worldlines& lines, const BondKinds& kinds, const BondWeights& weights,
               MeronLabels* labels, Merons& merons, Random& random,
               WeightedClusters* weighted = nullptr)
      : lines_(&lines),
        kinds_(&kinds),
        weights_(&weights),
        labels_(labels),
        weighted_(weighted),
        merons_(&merons),
        random_(&random),
        p_(merons.sampled(0.0)),
        best_ratio_(best_ratio()) {}

  bool try_insert(const Gap& gap, double odds) {
    const unsigned state = lines_->state_at<sides>(gap);
    return try_insert(weights_->of_link(gap.link), state, odds,
                      [&](unsigned kind) { return lines_->insert<sides>(gap, kind); });
  }

  bool try_insert(Site site, Tick tick, VertexId below, double odds) {
    const unsigned side = lines_->side_at(below, site, lines_->graph().side(site));
    const unsigned state = (*lines_)[below].occupied(side) ? 1 : 0;
    return try_insert(weights_->of_site(site), state, odds, [&](unsigned kind) {
      return lines_->insert_on_site<sides>(site, tick, below, kind);
    });
  }

  bool try_erase(VertexId id, double odds) {
    const Vertex& bond = (*lines_)[id];
    const KindWeights& weights = weights_->of(bond);
    const BondKind& present = (*kinds_)[bond.kind()];
    const unsigned bits = leg_bits(*lines_, bond);
    if (!Legs::from_bits(bits).diagonal()) {
      const unsigned kind = weights.draw(bits, *random_);
      if (kind != bond.kind() && accepts(id, present, (*kinds_)[kind], random_->uniform())) {
        lines_->set_kind(id, kind);
      }
      return false;
    }
    const double threshold = random_->uniform() * odds * weights.share(bits);
    if (!accepts(id, present, kinds_->identity(bond.is_plaquette()), threshold)) return false;
    lines_->erase<sides>(id);
    return true;
  }

 private:
  template <class Insert>
  bool try_insert(const KindWeights& weights, unsigned state, double odds, Insert insert) {
    const unsigned bits = Legs{state, state}.bits();
    odds *= weights.share(bits);
    if (odds == 0) return false;
    const double threshold = random_->uniform() / odds;
    if (threshold >= best_ratio_) return false;
    const unsigned kind = weights.draw(bits, *random_);
    const VertexId id = insert(kind);
    if (labels_ == nullptr) return true;
    labels_->extend(id);
    const BondKind& empty = kinds_->identity((*lines_)[id].is_plaquette());
    if (accepts(id, empty, (*kinds_)[kind], threshold)) return true;
    lines_->erase<sides>(id);
    return false;
  }

  /// Whether R exceeds the threshold; if so, the labels and the count follow the change.
  bool accepts(VertexId id, const BondKind& from, const BondKind& to, double threshold) {
    if (threshold >= best_ratio_) return false;
    if (labels_ == nullptr) return true;
    const int change = labels_->propose(id, from, to);
    if (weighted_ != nullptr) {
      if (!(threshold < weighted_->ratio(*labels_, *merons_))) return false;
      weighted_->accept(*labels_);
    } else if (!merons_->allows(change) || threshold >= ratio(change)) {
      return false;
    }
    labels_->accept();
    if (change != 0) {
      merons_->set_count(merons_->count() + change);
      best_ratio_ = best_ratio();
    }
    return true;
  }

  [[nodiscard]] double ratio(int change) const {
    double power = 1;
    for (int k = std::abs(change); k > 0; --k) power *= p_;
    return change < 0 ? 1 / power : power;
  }

  /// No R is larger, since a bond touches at most four merons.
  [[nodiscard]] double best_ratio() const {
    if (weighted_ != nullptr) return std::numeric_limits<double>::infinity();
    return labels_ == nullptr ? 1 : ratio(-std::min<int>(merons_->count(), 4));
  }

  Worldlines* lines_;
  const BondKinds* kinds_;
  const BondWeights* weights_;
  MeronLabels* labels_;
  WeightedClusters* weighted_;
  Merons* merons_;
  Random* random_;
  double p_;
  double best_ratio_;
};

}  // namespace meron::detail
