/// @file
/// The fast path: worms, a bond sweep and a flip of all loops.
#pragma once

#include <concepts>
#include <cstdint>
#include <vector>

#include "meron/samplers/compaction.hpp"
#include "meron/samplers/loop_chain.hpp"
#include "meron/samplers/open_loops.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/samplers/worm_schedule.hpp"
#include "meron/updates/worm.hpp"

namespace meron::detail {

/// `Moves` is FreeLoopMoves or WeightedLoopMoves. Without a field it needs no worms, and is the
/// loop algorithm or the paper's meron-cluster algorithm.
template <class Moves>
class LoopSampler final : public Sampler {
 public:
  LoopSampler(const LoopPlan& plan, Random random)
      : chain_(plan, random), moves_(chain_), rates_(chain_.lines, chain_.plan.model) {}

  void warm_up(std::uint64_t step) override {
    if (chain_.has_worms) {
      auto worm = make_worm(nullptr);
      const double vertices = static_cast<double>(chain_.lines.bonds()) + system().volume();
      const double work = (favours_worms_ ? 1.5 : 1) * worm_work * vertices;
      worms_.warm_up(worm, work, step, system().settings.warmup.value_or(0));
    }
    update_bonds(1);
    chain_.flip_and_measure(nullptr);
    chain_.charges.set_typical(chain_.lines.bonds());
    chain_.tune_floor(step);
  }

  void sweep(Observer& observer) override {
    const double travel = chain_.has_worms ? measure_worms(observer) : 0;
    update_bonds(favours_worms_ ? 2 : 1);
    Snapshot snapshot = chain_.flip_and_measure(&observer);
    if (chain_.worms_give_pairs) snapshot.pair_integral = travel;
    if (chain_.tracks_charges) snapshot.controls = chain_.charges.take_controls(snapshot);
    observer.configuration(snapshot);
  }

  void serialize(Archive& archive) override {
    archive(chain_, worms_);
    if (archive.loading()) moves_.rebuild();
  }

  [[nodiscard]] const Worldlines& worldlines() const override { return chain_.lines; }

 private:
  /// Steps of the worms per sweep, for each vertex.
  static constexpr double worm_work = 16;

  [[nodiscard]] const System& system() const { return chain_.plan.system; }

  struct Arrival {
    LoopSampler* sampler;
    Observer* observer;
    void operator()(Site tail) const {
      if (observer != nullptr) sampler->measure_marked_loop(*observer, tail);
    }
  };

  Worm<Moves, Arrival> make_worm(Observer* observer) {
    return {chain_,
            rates_,
            moves_,
            Arrival{this, observer},
            system().follows_head ? observer : nullptr,
            worms_.share()};
  }

  /// Returns the imaginary time that a head travelled per attempt.
  double measure_worms(Observer& observer) {
    if constexpr (std::same_as<Moves, WeightedLoopMoves>) {  // as for all fermions
      if (system().shows_open_loops) {
        chain_.worms_shown = 1 / (worms_.share() * system().volume() * MoveSample::stride);
        OpenLoops open_loops(chain_, moves_, observer);
        return run_worms(observer, &open_loops);
      }
    }
    return run_worms(observer, nullptr);
  }

  [[gnu::noinline]] double run_worms(Observer& observer, MoveSample* sample) {
    auto worm = make_worm(&observer);
    worm.show_moves_to(sample);
    const double share = worms_.share();
    for (std::uint64_t left = worms_.per_sweep(); left > 0; --left) {
      worm.attempt();
      if (chain_.tracks_charges) {
        chain_.charges.sample(share * chain_.reweighting.value(),
                              static_cast<double>(chain_.lines.bonds()));
      }
    }
    return worm.travel();
  }

  /// At the tail the loop is closed, has the weight g = 1, and was found with probability S/βV.
  [[gnu::noinline]] void measure_marked_loop(Observer& observer, Site tail) {
    const double others = moves_.unmarked_weight();
    if (others == 0) return;
    LoopTally tally(chain_.lines, chain_.points, slice_);
    walk_loop(chain_.lines, tail, tally);
    const double found = static_cast<double>(tally.sum().length()) /
                         (system().volume() * chain_.lines.time().period());
    chain_.weigh(tail, tally);
    Cluster cluster = chain_.describe(tail, tally, found / (others * worms_.share()));
    cluster.role = Cluster::Role::marked;
    observer.cluster(cluster);
  }

  /// Sweeps one of so many parts of the lattice.
  void update_bonds(std::uint32_t parts) {
    if (compaction_(chain_.lines, chain_.has_worms)) moves_.rebuild();
    chain_.sweep_bonds(chain_.lines, chain_.random, moves_, parts);
  }

  LoopChain chain_;
  Moves moves_;
  WormRates rates_;
  bool favours_worms_ = chain_.plan.favours_worms();
  WormSchedule worms_;
  Compaction compaction_;
  std::vector<SlicePoint> slice_;
};

}  // namespace meron::detail
