/// @file
/// The fast path: worms, a bond sweep and a flip of all loops.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "meron/estimators/contact_control.hpp"
#include "meron/samplers/loop_chain.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/updates/worm.hpp"

namespace meron::detail {

/// `Moves` is FreeLoopMoves or a WeightedLoopMoves. Without a field it needs no worms, and is the
/// loop algorithm or the paper's meron-cluster algorithm.
template <class Moves, MeronCounter Merons>
class LoopSampler final : public Sampler {
 public:
  explicit LoopSampler(LoopPlan&& plan)
      : chain_(std::move(plan)), moves_(chain_), rates_(chain_.lines, chain_.plan.model) {}

  void warm_up(std::uint64_t step) override {
    if (chain_.has_worms) {
      // Worms run until they have done their share of the work. The later sweeps set their number.
      const std::uint64_t attempts = run_worms(nullptr).attempts;
      if (2 * (step + 1) > system().settings.warmup) {
        tuning_attempts_ += attempts;
        ++tuning_sweeps_;
      }
    }
    update_bonds();
    chain_.flip_and_measure(nullptr);
    chain_.charges.set_typical(chain_.lines.bonds());
    chain_.tune_floor(step);
  }

  void sweep(Observer& observer) override {
    const double travel = chain_.has_worms ? run_worms(&observer).travel : 0;
    update_bonds();
    Snapshot snapshot = chain_.flip_and_measure(&observer);
    if (chain_.has_worms) snapshot.pair_integral = travel;
    if (chain_.tracks_charges) {
      snapshot.controls =
          chain_.charges.take_controls(snapshot, system().layers, system().beta() * mean_mu_);
    }
    if (chain_.counts_contacts) {
      snapshot.controls.pair_integral =
          contact_control(chain_.lines, chain_.labels, chain_.plan.model.rate, chain_.random);
    }
    observer.configuration(snapshot);
  }

  void serialize(Archive& archive) override {
    archive(chain_, tuning_attempts_, tuning_sweeps_);
    if (archive.loading()) moves_.rebuild();
  }

  [[nodiscard]] const System& system() const override { return chain_.plan.system; }
  [[nodiscard]] const Worldlines& worldlines() const override { return chain_.lines; }

  [[nodiscard]] std::vector<std::string> warnings() const override {
    if (system().settings.method != Method::reweight || !chain_.has_field) return {};
    return {
        "method = reweight can freeze in a field and then gives wrong values with small error "
        "bars; use method = auto for results"};
  }

 private:
  struct WormTotals {
    std::uint64_t attempts;
    double travel;
  };

  [[nodiscard]] std::uint64_t worms_per_sweep() const {
    if (tuning_sweeps_ == 0) return 1;
    return (tuning_attempts_ + (tuning_sweeps_ / 2)) / tuning_sweeps_;
  }

  /// With an observer, a fixed number of worms: one that depended on their lengths would be biased.
  WormTotals run_worms(Observer* observer) {
    const double share = 1 / static_cast<double>(worms_per_sweep());
    const auto arrival = [this, observer, share](Site tail) {
      if (observer != nullptr) measure_marked_loop(*observer, tail, share);
    };
    Worm worm(chain_, rates_, moves_, arrival, system().follows_head ? observer : nullptr, share);
    const double vertices = static_cast<double>(chain_.lines.bonds()) + system().volume();
    const auto steps = static_cast<std::uint64_t>(Moves::worm_work * vertices);
    std::uint64_t attempts = 0;
    for (; observer != nullptr ? attempts < worms_per_sweep() : worm.steps() < steps; ++attempts) {
      worm.attempt();
      if (observer != nullptr && chain_.tracks_charges) {
        chain_.charges.sample(share * chain_.reweighting.value(), chain_.lines.bonds());
      }
    }
    return {attempts, worm.travel()};
  }

  /// At the tail the loop is closed, has the weight g = 1, and was found with probability S/βV.
  [[gnu::noinline]] void measure_marked_loop(Observer& observer, Site tail, double share) {
    const double others = moves_.unmarked_weight();
    if (others == 0) return;
    LoopTally tally(chain_.lines, chain_.points, slice_);
    walk_loop(chain_.lines, tail, tally);
    const double found = static_cast<double>(tally.sum().length()) /
                         (system().volume() * chain_.lines.time().period());
    Cluster cluster = chain_.describe(tally, found / (others * share));
    cluster.role = Cluster::Role::marked;
    observer.cluster(cluster);
  }

  /// Sweeps between two renumberings of the bonds. It affects the speed only. Worms scatter the
  /// bonds in memory quickly, which matters once these outgrow the cache.
  [[nodiscard]] unsigned compaction_interval() const {
    return chain_.has_worms && chain_.lines.bonds() > 20'000 ? 2 : 32;
  }

  void update_bonds() {
    if (++since_compaction_ >= compaction_interval()) {
      since_compaction_ = 0;
      chain_.lines.compact();
      moves_.rebuild();
    }
    chain_.sweep_bonds(chain_.lines, chain_.random, moves_);
  }

  LoopChain<Merons> chain_;
  Moves moves_;
  WormRates rates_;
  double mean_mu_ = chain_.plan.model.mean_mu();
  std::uint64_t tuning_attempts_ = 0;
  std::uint64_t tuning_sweeps_ = 0;
  unsigned since_compaction_ = 0;
  std::vector<SlicePoint> slice_;
};

}  // namespace meron::detail
