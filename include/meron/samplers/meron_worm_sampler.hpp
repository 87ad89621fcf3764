/// @file
/// Meron worms, one after the other, and a look at all clusters at fixed intervals.
///
/// The chain has a clock. It advances by 1 at each swap of marks that lie on two merons, and by the
/// dwell time d whenever a worm closes. A sweep lasts a fixed time on that clock, which no length
/// of a worm changes. So it ends without merons or with two, in the proportion d : 2ν S₁S₂/βV,
/// where ν is the rate of the swaps: these are meron sectors in which a meron weighs S √(2ν/βVd).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "meron/clusters/frozen_clusters.hpp"
#include "meron/description/fermion_loop.hpp"
#include "meron/samplers/compaction.hpp"
#include "meron/samplers/meron_worm_plan.hpp"
#include "meron/samplers/meron_worm_tuning.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/updates/bond_sweep.hpp"
#include "meron/updates/marked_moves.hpp"
#include "meron/updates/meron_worm.hpp"

namespace meron::detail {

class MeronWormSampler final : public Sampler {
 public:
  MeronWormSampler(const MeronWormPlan& plan, Random random)
      : plan_(plan),
        lines_(plan_.system.graph, TimeAxis(plan_.system.beta()), plan_.bonds),
        forest_(lines_, plan_.marked),
        clusters_(lines_, plan_.marked, plan_.system.needs.segments,
                  plan_.system.needs.bond_places),
        random_(random),
        sweep_bonds_(lines_.graph(), lines_.time(),
                     [this](const Link& link) {
                       const auto index = &link - lines_.graph().links().data();
                       return plan_.marked.rate(static_cast<std::uint32_t>(index));
                     }),
        rates_(lines_, plan_.marked) {}

  void warm_up(std::uint64_t step) override {
    // Bond sweeps fill the empty lattice faster than worms do.
    for (int k = 0; step == 0 && k < 3; ++k) update_bonds();
    tuning_.tune(step, run_sweep(nullptr), lines_);
    clock_ = std::min(clock_, tuning_.dwell());
  }

  void sweep(Observer& observer) override {
    const MeronWormSweep sweep = run_sweep(&observer);
    const double bonds = static_cast<double>(lines_.bonds()) + clusters_.blanks();
    observer.configuration({.weight = sweep.weight,
                            .factor = open_ && sweep.cluster_squares == 0 ? 0.0 : 1.0,
                            .merons = open_ ? 2 : 0,
                            .action = bonds,
                            .action_curvature = -bonds,
                            .controls = {.action = action_control(sweep)},
                            .bonds = clusters_.bond_counts(),
                            .marks = sweep.marks,
                            .bond_places = clusters_.bond_places()});
  }

  void serialize(Archive& archive) override {
    archive(random_, lines_, tuning_, clock_, open_, marks_);
    if (!archive.loading()) return;
    lines_.expect_plaquettes();
    for (const MarkPosition& mark : marks_) {
      Archive::expect(mark.site < lines_.graph().sites() && mark.tick < lines_.time().period(),
                      "a worm lies outside the lattice");
    }
    forest_.rebuild();
  }

  [[nodiscard]] const Worldlines& worldlines() const override { return lines_; }

 private:
  [[nodiscard]] const System& system() const { return plan_.system; }

  MeronWormSweep run_sweep(Observer* observer) {
    MeronWormSweep sweep{.marks = {.share = tuning_.share()}};
    run_worms(system().follows_marks ? observer : nullptr, sweep);
    update_bonds();
    flip_and_measure(observer, sweep);
    return sweep;
  }

  /// With this weight for each worm, a sweep's worms weigh as much on average as its snapshot.
  [[nodiscard]] double worm_weight() const { return tuning_.dwell() / tuning_.period(); }

  void run_worms(Observer* observer, MeronWormSweep& sweep) {
    MeronWorm worm(lines_, plan_.marked, forest_, rates_, random_,
                   {observer, system().needs.marks, worm_weight()});
    const double travel_per_swap = worm_weight() / rates_.swaps;
    if (open_) worm.resume(marks_);
    while (clock_ < tuning_.period()) {
      if (!open_) worm.open();
      const MeronWorm::Stop stop = worm.run();
      open_ = stop != MeronWorm::Stop::closed;
      if (!open_) {
        clock_ += tuning_.dwell();
        ++sweep.closures;
        sweep.closure_bonds += static_cast<double>(lines_.bonds()) - tuning_.typical_bonds();
        continue;
      }
      sweep.marks.travel += travel_per_swap;
      if (stop == MeronWorm::Stop::one_loop) {
        sweep.marks.overlap += travel_per_swap * tuning_.overlap_weight(worm.loop_length());
      } else {
        ++clock_;
        ++sweep.open_time;
      }
    }
    clock_ -= tuning_.period();
    if (open_) marks_ = worm.suspend();
    sweep.work = worm.work();
    sweep.marks.overlap += worm_weight() * sweep.closures * tuning_.closure_overlap(rates_.swaps);
  }

  /// The bond sweep keeps the distribution without merons, so it may run whenever there are none.
  void update_bonds() {
    if (compact_(lines_, true)) forest_.rebuild();
    if (open_) return;
    MarkedMoves moves(lines_, plan_.marked, forest_, random_);
    sweep_bonds_(lines_, random_, moves);
  }

  [[nodiscard]] std::array<std::uint32_t, 2> marked_clusters() {
    return {clusters_.cluster_at(marks_[0].site, marks_[0].tick),
            clusters_.cluster_at(marks_[1].site, marks_[1].tick)};
  }

  /// Frozen bonds may tie the two merons to each other. Such a configuration is counted when it has
  /// no merons, so here it is shown untied, and weighs nothing.
  void flip_and_measure(Observer* observer, MeronWormSweep& sweep) {
    clusters_.find(random_);
    std::array<std::uint32_t, 2> merons{};
    if (open_) {
      merons = marked_clusters();
      if (merons[0] == merons[1]) {
        clusters_.untie();
        merons = marked_clusters();
      } else {
        sweep.cluster_squares = tuning_.dwell() / rates_.swaps;
      }
    }
    sweep.weight = open_ ? 0 : 1;
    sweep.marks.closed_overlap = sweep.weight * tuning_.closure_overlap(rates_.swaps);
    const double space_time = system().beta() * system().volume();
    const double length_of_weight_one = std::sqrt(sweep.cluster_squares * space_time / 2);
    const auto square = [&](double length) { return sweep.weight * length * length / space_time; };
    // A c† and a c mend no meron, and fix the flip of their loop.
    const bool shows_loops = observer != nullptr && !open_ && system().needs.fermion_loops;
    clusters_.flip(
        random_,
        [&](VertexId start, double length) {
          if (shows_loops) {
            observer->fermion_loop(
                {.lines = &lines_, .start = start, .marks = &plan_.marked, .sampled = {2}});
          }
          sweep.loop_squares += square(length);
          sweep.marks.closed_overlap += square(length) * tuning_.overlap_weight(length);
        },
        [&](std::uint32_t number, Cluster& cluster) {
          sweep.cluster_squares += square(cluster.length);
          if (open_ && (number == merons[0] || number == merons[1])) {
            cluster.sign = -1;
            cluster.flips = {.weight = 0,
                             .mean = length_of_weight_one / cluster.length,
                             .square = 0,
                             .fourth = 0};
            cluster.flips.cube = cluster.flips.mean;
          }
          if (observer != nullptr) observer->cluster(cluster);
        });
  }

  /// Puts the mean number of blanks in the place of theirs and, if a sweep has many closures, the
  /// bonds at those in the place of the last ones.
  [[nodiscard]] double action_control(const MeronWormSweep& sweep) const {
    const double last = static_cast<double>(lines_.bonds()) - tuning_.typical_bonds();
    const double closures_less_last = (worm_weight() * sweep.closure_bonds) - (sweep.weight * last);
    return (sweep.weight * (clusters_.mean_blanks() - clusters_.blanks())) +
           (closures_less_last / (1 + (8 * worm_weight())));
  }

  const MeronWormPlan& plan_;
  Worldlines lines_;
  MarkedForest forest_;
  FrozenClusters clusters_;
  Random random_;
  BondSweep sweep_bonds_;
  MeronWormRates rates_;
  MeronWormTuning tuning_;
  Compaction compact_;
  double clock_ = 0;  // since the start of the sweep
  bool open_ = false;
  std::array<MarkPosition, 2> marks_{};  // between the sweeps, if a worm is open
};

}  // namespace meron::detail
