/// @file
/// The sampler for any bonds: worms where they apply, a sweep over all bonds, and a flip of all
/// clusters.
///
/// The occupations are the charges of the dominant pair of flips, so a configuration weighs its
/// bonds times e^{NΦ*/2} max(|g|, p) per cluster. Only the first factor changes with a flip, which
/// is drawn from its exact distribution.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "meron/merons/configuration_sign.hpp"
#include "meron/merons/reweighting.hpp"
#include "meron/samplers/cluster_chain.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/samplers/worm_schedule.hpp"
#include "meron/updates/directed_loop.hpp"

namespace meron::detail {

class ClusterSampler final : public Sampler {
 public:
  ClusterSampler(const ClusterPlan& plan, Random random)
      : chain_(plan, random),
        clusters_(chain_.lines, chain_.plan.action),
        charges_(chain_.plan.action, system().beta()) {
    if (chain_.plan.has_worms()) {
      rates_.emplace(chain_.lines, chain_.plan.kinds, chain_.plan.action.mu(1), plan.vertical);
    }
    if (chain_.plan.can_freeze) fill_at_random();
    relabel();
  }

  void warm_up(std::uint64_t step) override {
    if (rates_) {
      with_worm(*rates_, nullptr, 1, [&](auto& worm) {
        const double vertices = static_cast<double>(chain_.lines.bonds()) + system().volume();
        worms_.warm_up(worm, worm_work * vertices, step, system().settings.warmup.value_or(0));
      });
    }
    const Snapshot snapshot = update(nullptr);
    charges_.set_typical(chain_.lines.bonds());
    if (chain_.plan.needs_labels()) chain_.merons.tune(step, std::abs(snapshot.weight));
  }

  void sweep(Observer& observer) override {
    const double travel = rates_ ? run_worms(*rates_, observer) : 0;
    Snapshot snapshot = update(&observer);
    const Action action = chain_.plan.weights.action(chain_.lines, true);
    snapshot.action = action.slope;
    snapshot.action_curvature = action.curvature;
    snapshot.pair_integral = travel;
    snapshot.bond_places = chain_.bond_places();
    if (tracks_charges_) snapshot.controls = charges_.take_controls(snapshot);
    if (system().counts_merons && snapshot.weight < 0) chain_.left_uncancelled = true;
    observer.configuration(snapshot);
  }

  void serialize(Archive& archive) override {
    archive(chain_);
    if (rates_) archive(worms_, charges_);
    if (archive.loading()) relabel();
  }

  [[nodiscard]] const Worldlines& worldlines() const override { return chain_.lines; }

  void add_warnings(std::vector<std::string>& warnings) const override {
    if (!chain_.left_uncancelled) return;
    warnings.emplace_back(
        "the bond set fails meron condition 2 on this lattice: some negative configurations have "
        "no meron. Their sign is included, but it can make the errors large");
  }

 private:
  /// Steps of the worms per sweep, for each vertex.
  static constexpr double worm_work = 32;

  [[nodiscard]] const System& system() const { return chain_.plan.system; }

  /// Each chain gets a density of its own, so that freezing shows as a disagreement.
  void fill_at_random() {
    const double density = chain_.random.uniform();
    const Graph& graph = system().graph;
    for (Site site = 0; site < graph.sites(); ++site) {
      chain_.lines[site].set_occupied(graph.side(site), chain_.random.uniform() < density);
    }
  }

  /// Returns the imaginary time that a head travelled per worm.
  double run_worms(const DirectedLoopRates& rates, Observer& observer) {
    const double vertical = chain_.plan.vertical.rate() * system().beta();  // their mean number
    Observer* watcher = system().follows_head ? &observer : nullptr;
    return with_worm(rates, watcher, worms_.share(), [&](auto& worm) {
      for (std::uint64_t left = worms_.per_sweep(); left > 0; --left) {
        worm.attempt();
        if (!tracks_charges_) continue;
        charges_.sample(worms_.share(), static_cast<double>(chain_.lines.bonds()) - vertical);
      }
    });
  }

  /// Calls `run(worm)`, and returns the worm's travel.
  template <class Run>
  double with_worm(const DirectedLoopRates& rates, Observer* watcher, double share, Run run) {
    Worldlines& lines = chain_.lines;
    chain_.plan.vertical.add(lines, chain_.random);
    const auto travel = [&](auto worm) {
      run(worm);
      return worm.travel();
    };
    const double result = system().graph.bipartite()
                              ? travel(DirectedLoop<Sides::fixed>(lines, rates, charges_,
                                                                  chain_.random, watcher, share))
                              : travel(DirectedLoop<Sides::any>(lines, rates, charges_,
                                                                chain_.random, watcher, share));
    chain_.plan.vertical.remove(lines, chain_.plan.weights, chain_.random);
    redraw_kinds();
    return result;
  }

  /// Worms sum over the kinds that fit a vertex.
  void redraw_kinds() {
    Worldlines& lines = chain_.lines;
    lines.for_each_bond([&](VertexId id) {
      const KindWeights& weights = chain_.plan.weights.of(lines[id]);
      lines.set_kind(id, weights.draw(leg_bits(lines, lines[id]), chain_.random));
    });
  }

  void relabel() {
    clusters_.forget();
    chain_.relabel([&](std::span<const Stretch> stretches, bool) { remember(stretches); });
  }

  void remember(std::span<const Stretch> stretches) {
    if (chain_.plan.weighs_clusters) clusters_.add(stretches);
  }

  /// Sweeps the bonds, then shows each cluster to the observer, if there is one, and flips it.
  Snapshot update(Observer* observer) {
    const ClusterPlan& plan = chain_.plan;
    chain_.update_bonds(plan.weighs_clusters ? &clusters_ : nullptr);
    const bool signed_layers = observer != nullptr && plan.has_signs && system().layers % 2 != 0;
    const double sign = signed_layers ? configuration_sign(chain_.lines, plan.kinds) : 1;
    Reweighting reweighting;
    clusters_.forget();
    charges_.forget_loops();
    chain_.relabel([&](std::span<const Stretch> stretches, bool meron) {
      reweighting.include(measure_and_flip(stretches, meron, observer));
      remember(stretches);
    });
    const double weight = sign * reweighting.value();
    const int merons = reweighting.zeros();
    return {.weight = weight,
            .factor = sign,
            .absolute_weight = system().layers == 1 ? std::pow(chain_.merons.sampled(0.0), -merons)
                                                    : std::abs(weight),
            .merons = merons,
            .bonds = chain_.lines.bond_counts()};
  }

  /// Returns g over the sampled weight. Clusters are described with their present occupations,
  /// whose sign is Snapshot::factor.
  double measure_and_flip(std::span<const Stretch> stretches, bool meron, Observer* observer) {
    const ClusterWeight& weight = clusters_.weight();
    const int sign = meron ? -1 : 1;
    const ClusterWeight::Words words = clusters_.words(stretches);
    double g = meron ? 0 : 1;
    double sampled = meron ? chain_.merons.sampled(0.0) : 1;
    if (chain_.plan.weighs_clusters) {
      g = weight.g(words, sign).value;
      sampled = chain_.merons.sampled(g, words[1] / system().beta());
    }
    const double stays = words[0] == 0 ? 0.5 : weight.charge_chance(words[0]);
    const bool flips = words[0] == 0 ? chain_.random.coin() : chain_.random.uniform() >= stays;
    if (observer != nullptr || tracks_charges_) {
      Cluster cluster = chain_.sums(chain_.lines, stretches, [this](Stretch stretch) {
        return chain_.lines[stretch / 2].occupied(stretch & 1) ? 1 : -1;
      });
      cluster.sign = sign;
      cluster.field = weight.field(words);
      cluster.flips =
          chain_.plan.sums_flips() ? weight.flips(words, sign, sampled) : weight.unflipped(words);
      if (tracks_charges_) charges_.add_cluster(cluster, flips ? -1 : 1, (2 * stays) - 1);
      if (observer != nullptr) observer->cluster(cluster);
    }
    if (flips) chain_.flip(stretches);
    return g / sampled;
  }

  ClusterChain chain_;
  WeightedClusters clusters_;
  std::optional<DirectedLoopRates> rates_;
  WormSchedule worms_;
  ChargeTracker charges_;
  bool tracks_charges_ = chain_.plan.tracks_charges();
};

}  // namespace meron::detail
