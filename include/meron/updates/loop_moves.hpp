/// @file
/// Accepts or refuses changes of horizontal bonds by the weights of the loops involved.
#pragma once

#include <array>
#include <cmath>
#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>

#include "meron/clusters/any_loop_index.hpp"
#include "meron/clusters/loop_forest.hpp"
#include "meron/clusters/loop_walk.hpp"
#include "meron/description/loop_weight.hpp"
#include "meron/merons/reweighting.hpp"
#include "meron/support/branchless.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// Below this |g|, the worm measures a loop's terms in o². Their variance would grow like 1/g.
inline constexpr double light_loop_weight = 0.25;

/// Which of a LoopProbe's two loops does not carry the worm, if the move splits and if it joins.
struct Unmarked {
  unsigned after_split;
  unsigned before_join;
};

/// The moves of the bond sweep and the worm when every loop has g = 1. They need no LoopIndex.
class FreeLoopMoves {
 public:
  template <class Chain>
  explicit FreeLoopMoves(Chain& chain) : lines_(&chain.lines), random_(&chain.random) {}

  void rebuild() {}

  // A BondRule. In continuous time with equal couplings, the odds are 1.
  bool try_insert(const Gap& gap, double odds) {
    if (!lines_->opposite(gap) || (odds < 1 && random_->uniform() >= odds)) return false;
    lines_->insert(gap);
    return true;
  }
  bool try_erase(VertexId bond, double odds) {
    if (!lines_->diagonal(bond) || (odds > 1 && random_->uniform() * odds >= 1)) return false;
    lines_->erase(bond);
    return true;
  }

  static bool try_open(Site /*tail*/) { return true; }
  static bool try_close(Site /*tail*/, auto /*light*/) { return true; }
  static double unmarked_weight() { return 1; }
  bool worm_insert(const Gap& gap, Unmarked /*which*/, double /*u*/) {
    lines_->insert(gap);
    return true;
  }
  bool worm_erase(VertexId bond, Unmarked /*which*/, double /*u*/) {
    lines_->erase(bond);
    return true;
  }

 private:
  Worldlines* lines_;
  Random* random_;
};

/// The same moves for loops that weigh max(|g|, floor). The index sums lengths only if the weights
/// need them: without, most loops that come and go are neutral and touch only the lowest level.
class WeightedLoopMoves {
 public:
  /// Calls `use` with the LoopIndex.
  auto with_loops(auto use) {
    if (without_lengths_) return use(*without_lengths_);
    if (with_lengths_) return use(*with_lengths_);
    return wide_ ? use(*wide_) : use(*own_);
  }

  template <class Chain>
  explicit WeightedLoopMoves(Chain& chain)
      : lines_(&chain.lines),
        random_(&chain.random),
        weight_(&chain.weight),
        merons_(&chain.merons),
        reweighting_(&chain.reweighting),
        sums_charges_(chain.sums_charges) {
    const SumKind kind = chain.plan.sum_kind();
    if (chain.plan.own_parts.loops != nullptr) {
      own_ = chain.plan.own_parts.loops(chain.lines, chain.points, kind);
    } else if (kind == SumKind::wide) {
      wide_.emplace(chain.lines, chain.points);
    } else if (kind == SumKind::length) {
      with_lengths_.emplace(chain.lines, chain.points);
    } else {
      without_lengths_.emplace(chain.lines, chain.points);
    }
  }

  void rebuild() {
    with_loops([](auto& loops) { loops.rebuild(); });
  }

  // A BondRule. If the charges are summed over, they restrict no move and must be redrawn after.
  bool try_insert(const Gap& gap, double odds) {
    if (!sums_charges_ && !lines_->opposite(gap)) return false;
    const double u = random_->uniform();
    return try_move(
        gap, [&](auto& loops, const auto& probe) { return this->accepts(loops, probe, u, odds); });
  }
  bool try_erase(VertexId bond, double odds) {
    if (!sums_charges_ && !lines_->diagonal(bond)) return false;
    const double u = random_->uniform() * odds;
    return try_move(
        bond, [&](auto& loops, const auto& probe) { return this->accepts(loops, probe, u, 1); });
  }

  /// The marked loop counts g = 1, so a worm opens with min(1, 1/g) and closes with min(1, g).
  bool try_open(Site tail) {
    const Weights loop = weigh_at(tail);
    if (random_->uniform() * loop.sampled.unscaled() >= 1) return false;
    reweighting_->exclude(loop.ratio());
    return true;
  }
  /// Calls `light()` first if the marked loop is light.
  bool try_close(Site tail, auto light) {
    const Weights loop = weigh_at(tail);
    if (std::abs(loop.g) < light_loop_weight) light();
    if (random_->uniform() >= loop.sampled.unscaled()) return false;
    reweighting_->include(loop.ratio());
    return true;
  }
  /// The true weight of the unmarked loops over their sampled one.
  [[nodiscard]] double unmarked_weight() const { return reweighting_->value(); }

  /// As cut_loop, which a user's index leaves to do the work.
  std::array<WideLoopSum, 2> cut(const LoopPoints& points, Site tail, VertexId stretch,
                                 unsigned side) {
    return with_loops([&](auto& loops) {
      if constexpr (requires { loops.cut(tail, stretch, side); }) {
        const auto [whole, arc] = loops.cut(tail, stretch, side);
        return std::array{widened(whole), widened(arc)};
      } else {
        return cut_loop<WideLoopSum>(*lines_, points, tail, stretch, side);
      }
    });
  }

  /// These accept if u < R, the ratio of the weights of the unmarked loops after and before.
  bool worm_insert(const Gap& gap, Unmarked which, double u) { return worm_move(gap, which, u); }
  bool worm_erase(VertexId bond, Unmarked which, double u) { return worm_move(bond, which, u); }

 private:
  struct Weights {
    double g;  // scaled like `sampled`
    ScaledWeight sampled;
    [[nodiscard]] double ratio() const { return g / sampled.value; }
  };

  /// For the bond sweep, which refuses too often for `try_change` to pay. Inserts at a gap or
  /// erases a bond, if `decide(loops, probe)` says so.
  template <class Place>
  [[gnu::noinline]] bool try_move(const Place& place, auto decide) {
    return with_loops([&](auto& loops) {
      if (!decide(loops, loops.probe(place))) return false;
      if constexpr (std::same_as<Place, Gap>) {
        loops.insert(place);
      } else {
        loops.erase(place);
      }
      return true;
    });
  }

  [[gnu::noinline]] Weights weigh_at(Site site) {
    return with_loops([&](auto& loops) { return this->weigh(loops.loop_at(site)); });
  }

  template <class Sum>
  [[nodiscard]] Weights weigh(const Sum& loop) const {
    const ScaledWeight g = weight_->g(loop);
    return {g.value, weight_->sampled(loop, g, *merons_)};
  }

  /// Whether u < odds × R.
  template <class Index, class Sum>
  bool accepts(const Index& loops, const LoopProbe<Sum>& probe, double u, double odds) {
    double two_over_one = weight_->neutral();
    int more_merons = 0;
    if (probe.sum == Sum::both_corners()) {  // a neutral loop leaves the other's weight as it is
      if (sums_charges_) two_over_one *= 2;
    } else {
      const Weights first = weigh(probe.sum);
      if (first.sampled.value == 0) return false;
      const Sum other = loops.other(probe);
      const Sum whole = probe.sum + other + Sum::both_corners();
      const Weights second = weigh(other);
      const Weights joined = weigh(whole);
      ScaledWeight change = first.sampled * second.sampled / joined.sampled;
      if (sums_charges_) {
        change = change * weight_->charge_weight(probe.sum.field()) *
                 weight_->charge_weight(other.field()) / weight_->charge_weight(whole.field());
      }
      two_over_one = change.unscaled();
      more_merons = int{first.g == 0} + int{second.g == 0} - int{joined.g == 0};
    }
    if (!(probe.splits ? u < odds * two_over_one : u * two_over_one < odds)) return false;
    if (more_merons == 0) return true;
    if (!probe.splits) more_merons = -more_merons;
    if (!merons_->allows(more_merons)) return false;
    merons_->set_count(merons_->count() + more_merons);
    return true;
  }

  template <class Place>
  [[gnu::noinline]] bool worm_move(const Place& place, Unmarked which, double u) {
    return with_loops([&](auto& loops) {
      return try_change(loops, place, [&](bool splits, auto sum_of) {
        const auto unmarked = sum_of(select(splits, which.after_split, which.before_join));
        return this->worm_accepts(splits, this->weigh(unmarked), u);
      });
    });
  }

  [[gnu::always_inline]] bool worm_accepts(bool splits, const Weights& loop, double u) {
    const double weight = loop.sampled.unscaled();
    const std::array one_and_weight{1.0, weight};  // R is their ratio
    if (!(u * one_and_weight[!splits] < one_and_weight[splits])) return false;
    if (loop.g != loop.sampled.value) {
      if (splits) reweighting_->include(loop.ratio());
      if (!splits) reweighting_->exclude(loop.ratio());
    }
    return true;
  }

  Worldlines* lines_;
  Random* random_;
  const LoopWeight* weight_;
  Merons* merons_;
  Reweighting* reweighting_;
  bool sums_charges_;
  std::optional<LoopForest<LoopSum<true>>> with_lengths_;
  std::optional<LoopForest<LoopSum<false>>> without_lengths_;
  std::optional<LoopForest<WideLoopSum>> wide_;
  std::unique_ptr<AnyLoopIndex> own_;
};

}  // namespace meron::detail
