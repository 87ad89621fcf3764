/// @file
/// The table of methods. Choices, refusals and the table in the manual follow from it.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "meron/samplers/bridge_sampler.hpp"
#include "meron/samplers/broken_bond_sampler.hpp"
#include "meron/samplers/cluster_sampler.hpp"
#include "meron/samplers/facts.hpp"
#include "meron/samplers/loop_sampler.hpp"
#include "meron/samplers/meron_worm_sampler.hpp"
#include "meron/samplers/one_pass_sampler.hpp"

namespace meron::detail {

/// One way to run a Method. Rows with the same `method` serve different models.
struct MethodRow {
  Method method;
  std::string_view takes;  ///< `fits` in the words of the manual.
  bool one_layer = false;  ///< Whether it fits no model of more layers.
  bool (*fits)(const Facts&);
  /// Why these settings or estimators rule it out, and the remedy; empty if they do not.
  std::string (*obstacle)(const Facts&) = nullptr;
  std::string_view chosen = "never";  ///< `preferred` in the words of the manual.
  /// Whether Method::automatic takes it, if it has taken no earlier row.
  bool (*preferred)(const Facts&) = nullptr;
  Features shows{};
  bool has_sectors = false;  ///< Whether it takes `max_merons` and `meron_weight`.
  Release since = Release::v1_0;
  std::shared_ptr<MethodPlan> (*plan)(const Facts&, System);
  std::unique_ptr<Sampler> (*start)(const MethodPlan&, Random);
};

template <class SamplerType, class PlanType>
std::unique_ptr<Sampler> start(const MethodPlan& plan, Random random) {
  return std::make_unique<SamplerType>(static_cast<const PlanType&>(plan), random);
}

inline std::unique_ptr<Sampler> start_loops(const MethodPlan& plan, Random random) {
  const auto& loops = static_cast<const LoopPlan&>(plan);
  return loops.loops_weigh_one() && !loops.sums_charges()
             ? start<LoopSampler<FreeLoopMoves>, LoopPlan>(plan, random)
             : start<LoopSampler<WeightedLoopMoves>, LoopPlan>(plan, random);
}

inline bool always(const Facts& /*facts*/) { return true; }

inline bool has_meron_loops(const Facts& facts) {
  return facts.loops && facts.system.fermionic && facts.model.weighs_one_or_zero();
}
inline bool has_other_loops(const Facts& facts) { return facts.loops && !has_meron_loops(facts); }

/// In the order of their rank under Method::automatic.
inline constexpr std::array method_table{
    MethodRow{
        .method = Method::clusters,
        .takes = "one layer without signs, no on-site energy, continuous time",
        .one_layer = true,
        .fits =
            [](const Facts& facts) {
              return facts.model.weighs_one_or_zero() && !facts.has_signs && !facts.discrete();
            },
        .chosen = "unless an estimator or an odd cycle needs another",
        .preferred = prefers_one_pass,
        .shows = {Feature::occupations, Feature::pair_integral},
        .since = Release::v1_2,
        .plan = plan_one_pass,
        .start = start<OnePassSampler, OnePassPlan>,
    },
    MethodRow{
        .method = Method::meron_worm,
        .takes = "one layer of horizontal and frozen bonds, no on-site energy",
        .one_layer = true,
        .fits = [](const Facts& facts) { return facts.marked.has_value(); },
        .obstacle = meron_worm_obstacle,
        .chosen = "with signs, in continuous time; but see below",
        .preferred = prefers_meron_worm,
        .shows = {Feature::occupations, Feature::marks, Feature::fermion_loops},
        .since = Release::v1_1,
        .plan = plan_meron_worm,
        .start = start<MeronWormSampler, MeronWormPlan>,
    },
    MethodRow{
        .method = Method::meron_sectors,
        .takes = "one layer of fermions, horizontal bonds, no on-site energy",
        .one_layer = true,
        .fits = has_meron_loops,
        .chosen = "always",
        .preferred = always,
        .shows = {Feature::occupations, Feature::fermion_loops},
        .has_sectors = true,
        .plan = plan_loops,
        .start = start_loops,
    },
    MethodRow{
        .method = Method::worm,
        .takes = "any other model of horizontal bonds",
        .fits = has_other_loops,
        .obstacle =
            [](const Facts& facts) {
              const bool has_worms = facts.loops->largest_mu() > 0 || facts.system.follows_head;
              if (!has_worms || !facts.discrete()) return std::string();
              return concat("needs continuous time here; leave out time-steps = ",
                            facts.settings.time_steps);
            },
        .chosen = "in continuous time, or without a field",
        .preferred = always,
        .shows = {Feature::occupations, Feature::pair_integral, Feature::head,
                  Feature::fermion_loops},
        .plan = plan_loops,
        .start = start_loops,
    },
    MethodRow{
        .method = Method::bridge,
        .takes = "the same, unless its on-site energy varies in several ways",
        .fits = [](const Facts& facts) { return has_other_loops(facts) && !facts.loops->wide(); },
        .chosen = "always",
        .preferred = always,
        .shows = {Feature::occupations, Feature::pair_integral, Feature::fermion_loops},
        .plan = plan_loops,
        .start = start<BridgeSampler, LoopPlan>,
    },
    MethodRow{
        .method = Method::reweight,
        .takes = "horizontal bonds",
        .fits = [](const Facts& facts) { return facts.loops.has_value(); },
        .shows = {Feature::occupations, Feature::pair_integral, Feature::fermion_loops},
        .plan = plan_loops,
        .start = start_loops,
    },
    MethodRow{
        .method = Method::broken_bonds,
        .takes = "one layer of bosons, horizontal bonds, a uniform field",
        .one_layer = true,
        .fits =
            [](const Facts& facts) {
              return facts.loops && !facts.system.fermionic && facts.model.layers() == 1 &&
                     facts.loops->uniform_mu();
            },
        .obstacle =
            [](const Facts& facts) {
              const int merons = facts.system.needs.merons;
              if (merons <= 2) return std::string();
              return concat("gives second moments only, and an estimator needs ", merons,
                            " merons; leave that out");
            },
        .shows = {},
        .has_sectors = true,
        .plan = plan_broken_bonds,
        .start = start<BrokenBondSampler, ClusterPlan>,
    },
    MethodRow{
        .method = Method::worm,
        .takes = "one layer of other bonds that conserve particles, no signs, continuous time",
        .one_layer = true,
        .fits =
            [](const Facts& facts) {
              return !facts.loops && facts.model.layers() == 1 && !facts.has_signs &&
                     facts.kinds.conserves_particles() && !facts.discrete();
            },
        .chosen = "with an on-site energy, for hops round odd cycles, or if an estimator needs the "
                  "head or pairs",
        .preferred =
            [](const Facts& facts) {
              const System& system = facts.system;
              const bool needed =
                  system.follows_head || (system.needs.pair_integral && !system.fermionic);
              return !facts.model.weighs_one_or_zero() || facts.needs_worms() ||
                     (needed && !asks_for_sectors(facts.settings));
            },
        .shows = {Feature::occupations, Feature::pair_integral, Feature::head},
        .plan = plan_clusters,
        .start = start<ClusterSampler, ClusterPlan>,
    },
    MethodRow{
        .method = Method::meron_sectors,
        .takes = "one layer of other bonds, no on-site energy",
        .one_layer = true,
        .fits = [](const Facts& facts) { return !facts.loops && facts.model.weighs_one_or_zero(); },
        .chosen = "with signs",
        .preferred =
            [](const Facts& facts) {
              return facts.has_signs || has_sector_options(facts.settings) ||
                     !follows(facts.settings.defaults, Release::v1_2);
            },
        .shows = {Feature::occupations},
        .has_sectors = true,
        .plan = plan_clusters,
        .start = start<ClusterSampler, ClusterPlan>,
    },
    MethodRow{
        .method = Method::clusters,
        .takes = "any model with layers, with an on-site energy or without signs",
        .fits =
            [](const Facts& facts) {
              return !facts.model.weighs_one_or_zero() || !facts.has_signs;
            },
        .chosen = "always",
        .preferred = always,
        .shows = {Feature::occupations},
        .plan = plan_clusters,
        .start = start<ClusterSampler, ClusterPlan>,
    },
    MethodRow{
        .method = Method::reweight,
        .takes = "one layer of other bonds",
        .one_layer = true,
        .fits = [](const Facts& facts) { return !facts.loops && facts.model.layers() == 1; },
        .shows = {Feature::occupations},
        .plan = plan_clusters,
        .start = start<ClusterSampler, ClusterPlan>,
    },
};

/// What is left for a model whose type has several layers. Its program need not compile the rest.
inline constexpr auto methods_for_layers = [] {
  std::array<MethodRow, std::ranges::count(method_table, false, &MethodRow::one_layer)> rows{};
  std::size_t count = 0;
  for (MethodRow row : method_table) {
    if (row.start == start_loops) row.start = start<LoopSampler<WeightedLoopMoves>, LoopPlan>;
    if (!row.one_layer) rows[count++] = row;
  }
  return rows;
}();

}  // namespace meron::detail
