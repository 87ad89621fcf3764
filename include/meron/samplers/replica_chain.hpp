/// @file
/// The Markov chain of two replicas in which each site of a region may be swapped.
///
/// A *round* sweeps the bonds near the swaps. One in ReplicaPlan::rounds, picked at random, first
/// runs worms and sweeps all bonds. If light loops have a floor, the configuration then counts as
/// a true one with the probability of its Reweighting. Only then are the swaps drawn and measured.
/// All rounds follow one rule, so the true configurations are a Markov chain with the true weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>

#include "meron/samplers/chain.hpp"
#include "meron/samplers/compaction.hpp"
#include "meron/samplers/loop_chain.hpp"
#include "meron/samplers/replica_plan.hpp"
#include "meron/samplers/worm_schedule.hpp"
#include "meron/updates/swap_moves.hpp"
#include "meron/updates/worm.hpp"

namespace meron::detail {

class ReplicaChain {
 public:
  /// `plan` must outlive it.
  ReplicaChain(const ReplicaPlan& plan, Random random)
      : plan_(&plan),
        sites_(static_cast<Site>(plan.near.size())),
        chain_(*plan.loops, random),
        moves_(chain_),
        rates_(chain_.lines, plan.loops->model),
        sweep_near_(
            chain_.lines.graph(), chain_.lines.time(),
            [this](const Link& link) {
              return plan_->near[link.a % sites_] ? plan_->loops->model.rate(link) : 0;
            },
            std::max(1.0, 0.8 * chain_.weight.neutral())) {
    chain_.tracks_charges = false;
  }
  ReplicaChain(const ReplicaChain&) = delete;
  ReplicaChain& operator=(const ReplicaChain&) = delete;
  ~ReplicaChain() = default;

  /// Returns a rough value of `measure`. It waits for no true round, since the floor is tuned by
  /// how often they come.
  double warm_up(std::uint64_t step, double odds) {
    chain_.tune_floor(step);
    sweep_all([&](Worms& worm) {
      const double vertices = static_cast<double>(chain_.lines.bonds()) + (2.0 * sites_);
      worms_.warm_up(worm, plan_->worm_work * vertices, step,
                     chain_.plan.system.settings.warmup.value_or(0));
    });
    round(odds);
    if (const std::optional<double> swaps = round(odds)) return *swaps;
    return static_cast<double>(std::ranges::count_if(
        plan_->region, [this](Site site) { return chain_.points.periodic(site); }));
  }

  /// The mean number of swaps in so many true rounds, if each swap has the further weight `odds`.
  double measure(double odds, std::uint32_t rounds) {
    double sum = 0;
    for (std::uint32_t left = rounds; left > 0;) {
      if (chain_.random.uniform() * plan_->rounds < 1) sweep_all();
      if (const std::optional<double> swaps = round(odds)) {
        sum += *swaps;
        --left;
      }
    }
    return sum / rounds;
  }

  void serialize(Archive& archive) {
    for (const Site site : plan_->region) {
      if (archive.loading() && chain_.points.periodic(site)) chain_.points.toggle_boundary(site);
    }
    archive(chain_, worms_);
    for (const Site site : plan_->region) {
      bool swapped = chain_.points.periodic(site);
      archive(swapped);
      if (!archive.loading() || !swapped) continue;
      chain_.points.toggle_boundary(site);
      chain_.lines.exchange_ends(site, site + sites_);
    }
    if (archive.loading()) moves_.rebuild();
  }

 private:
  struct NoArrival {
    void operator()(Site /*tail*/) const {}
  };
  using Worms = Worm<WeightedLoopMoves, NoArrival>;

  template <class Use>
  void with_moves(Use use) {
    moves_.with_loops([&](auto& loops) {
      if constexpr (requires { loops.probe_ends(0, 0); }) {  // The plan has no user's index.
        SwapMoves moves(chain_, loops);
        use(moves);
      }
    });
  }

  /// The swaps, if the round is a true one.
  std::optional<double> round(double odds) {
    std::optional<double> swaps;
    with_moves([&](auto& moves) {
      sweep_near(moves);
      if (chain_.random.uniform() >= std::abs(chain_.reweighting.value())) return;
      double sum = 0;
      for (const Site site : plan_->region) sum += moves.draw_swap(site, site + sites_, odds);
      swaps = sum;
    });
    return swaps;
  }

  void sweep_all() {
    sweep_all([this](Worms& worm) {
      for (std::uint64_t left = worms_.per_sweep(); left > 0; --left) worm.attempt();
    });
  }

  template <class RunWorms>
  void sweep_all(RunWorms run_worms) {
    if (chain_.has_worms || chain_.merons.floor() > 0) chain_.flip_and_measure(nullptr);
    if (chain_.has_worms) {
      Worms worm(chain_, rates_, moves_, {}, nullptr, 1);
      run_worms(worm);
    }
    if (compaction_(chain_.lines, chain_.has_worms)) moves_.rebuild();
    with_moves([this](auto& moves) { chain_.sweep_bonds(chain_.lines, chain_.random, moves); });
  }

  template <class Moves>
  void sweep_near(Moves& moves) {
    const Tick period = chain_.lines.time().period();
    const auto reach = static_cast<Tick>(plan_->reach * period);
    for (const auto& window : {std::pair(Tick{0}, reach), std::pair(period - reach, period)}) {
      moves.window = window;
      sweep_near_(chain_.lines, chain_.random, moves);
    }
  }

  const ReplicaPlan* plan_;
  Site sites_;  // of one replica
  LoopChain chain_;
  WeightedLoopMoves moves_;
  WormRates rates_;
  BondSweep sweep_near_;
  WormSchedule worms_;
  Compaction compaction_;
};

}  // namespace meron::detail
