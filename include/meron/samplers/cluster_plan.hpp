/// @file
/// How a model of any bonds is sampled, and the reasons to refuse it.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/description/cluster_action.hpp"
#include "meron/samplers/facts.hpp"
#include "meron/samplers/plan.hpp"
#include "meron/samplers/sampler.hpp"
#include "meron/samplers/sign_verdict.hpp"
#include "meron/updates/vertical_bonds.hpp"
#include "meron/worldlines/bond_weights.hpp"

namespace meron::detail {

struct ClusterPlan : MethodPlan {
  BondKinds kinds;
  BondWeights weights;
  ClusterAction action;
  bool has_signs = false;
  bool weighs_clusters = false;  ///< Whether g takes other values than 0 and 1.
  bool can_freeze = false;
  VerticalBonds vertical{};  ///< While the worms run.
  double field = 0;          ///< Of Method::broken_bonds.

  /// Plain reweighting does not sum over flips.
  [[nodiscard]] bool sums_flips() const { return system.settings.method != Method::reweight; }
  [[nodiscard]] bool finds_merons() const { return has_signs && sums_flips(); }
  /// Whether the updates must know the clusters.
  [[nodiscard]] bool needs_labels() const {
    return weighs_clusters ||
           (finds_merons() && (sectors.floor != 1 || sectors.max_merons != all_merons));
  }
  [[nodiscard]] bool has_worms() const { return system.settings.method == Method::worm; }
  [[nodiscard]] bool tracks_charges() const { return has_worms() && holds_charges(system, action); }
};

/// Condition 1, without which clusters have no weights of their own.
inline void require_cluster_signs(const BondKinds& kinds, const BondSetFacts& facts) {
  if (const auto entangled = facts.entangled_kind()) {
    refuse("the sign of the bond \"", kinds.bond(*entangled).name, "\" is no product over its ",
           "groups of tied legs, so clusters have no sign of their own and merons cannot solve ",
           "the sign problem; change the bonds",
           kinds.layers() == 1 ? ", or ask for method = reweight" : "");
  }
}

/// Enumerates only if neither condition can be proved.
inline void require_meron_conditions(const BondKinds& kinds, const BondSetFacts& facts,
                                     const Graph& graph) {
  if (!facts.entangled_kind() && facts.has_positive_reference()) return;
  if (const MeronCheck check = check_conditions(kinds, graph); !check) {
    refuse("the bond set has a sign problem that merons do not solve; change the bonds, or ask ",
           "for method = reweight.\n", check.counter_example);
  }
  require_cluster_signs(kinds, facts);
}

/// A cluster that changes the particle number costs e^{-βN|μ|} for each site that it fills against
/// the field. That cannot happen if all bonds fit the filling that the field favours.
inline bool can_freeze(const ClusterPlan& plan, const BondSetFacts& facts) {
  const System& system = plan.system;
  if (plan.has_worms() || system.layers * system.beta() * plan.action.largest_mu() <= 1)
    return false;
  const std::vector<double> mu = plan.action.mu(plan.action.dominant());
  return std::ranges::none_of(BondSetFacts::states, [&](unsigned state) {
    for (Site site = 0; site < mu.size(); ++site) {
      const bool filled = ((state >> system.graph.side(site)) & 1) != 0;
      if (filled ? mu[site] < 0 : mu[site] > 0) return false;
    }
    return facts.fits(state);
  });
}

inline void plan_signs(ClusterPlan& plan, const Description& model, const BondSetFacts& facts,
                       bool method_given) {
  System& system = plan.system;
  plan.has_signs = facts.has_signs();
  if (model.weighs_one_or_zero() || !plan.sums_flips()) {
    plan.sectors = meron_sector_options(system);
    if (plan.finds_merons()) require_meron_conditions(plan.kinds, facts, system.graph);
    system.counts_merons = plan.finds_merons();
    return judge_meron_signs(system, facts);
  }
  require_cluster_signs(plan.kinds, facts);
  judge_weighted_signs(system, model, plan.kinds, facts, method_given);
  plan.weighs_clusters = plan.has_signs || model.layers() > 1;
  plan.sectors = plan.has_signs ? floor_options(system) : SectorOptions{.max_merons = all_merons};
  plan.sectors.by_length = plan.sectors.target != 0;
}

/// Release 1.1 had none, and its chains go on without.
inline void plan_vertical_bonds(ClusterPlan& plan, const BondSetFacts& facts) {
  System& system = plan.system;
  plan.vertical = {
      plan.kinds, system.graph, {.odd_hops = !facts.is_ergodic(), .walls = system.has_pairs}};
  if (plan.vertical.rate() == 0 || !system.graph.bipartite()) return;
  if (follows(system.settings.defaults, Release::v1_2)) {
    plan.since = Release::v1_2;
    return;
  }
  plan.vertical = {};
  system.plan.warnings.emplace_back(
      "the worms of release 1.1 hardly pass frozen bonds on links with so few hops, so their "
      "transverse and pair observables are too low; start the run afresh for those");
}

inline constexpr const char* without_staggering =
    "; nothing staggered, since the lattice is not bipartite";

inline std::string_view cluster_sampler_name(const ClusterPlan& plan) {
  if (plan.has_worms()) return "directed loops, a sweep over the bonds, and flips of all clusters";
  if (plan.weighs_clusters) return "a sweep over the bonds that weighs the clusters, and flips";
  if (plan.finds_merons()) return "a sweep over the bonds in sectors of merons, and cluster flips";
  return "a sweep over the bonds, and flips of all clusters";
}

/// @throws InputError
inline std::shared_ptr<ClusterPlan> cluster_plan(System system, const Description& model,
                                                 bool method_given) {
  BondKinds kinds(model.set, model.layers());
  BondWeights weights(kinds, system.graph, time_axis(system));
  ClusterPlan plan{{std::move(system)},
                   std::move(kinds),
                   std::move(weights),
                   ClusterAction(model.energies, dominant_flip(*model.energies, false),
                                 ClusterAction::Shape::any)};
  const BondSetFacts facts(plan.kinds, plan.weights.used(), plan.system.graph);
  const bool bipartite = plan.system.graph.bipartite();
  const bool worms_could = !bipartite && plan.kinds.conserves_particles();
  if (!facts.is_ergodic() && !(worms_could && plan.has_worms())) {
    refuse_unreachable(facts.frustrated_cycle(), worms_could);
  }
  plan.system.has_pairs =
      plan.has_worms() && !plan.kinds.fermionic() && !facts.has_negative_elements();
  if (plan.has_worms()) plan_vertical_bonds(plan, facts);
  plan.bonds = plan.weights.expected_bonds() + (2 * plan.system.beta() * plan.vertical.rate());
  reserve(plan.system, plan.bonds);
  plan_signs(plan, model, facts, method_given);
  plan.system.plan.sampler = cluster_sampler_name(plan);
  if (!bipartite) plan.system.plan.sampler += without_staggering;
  plan.can_freeze = can_freeze(plan, facts);
  if (plan.can_freeze) warn_of_freezing(plan.system);
  if (const std::string doubt = freezing_by_frustration(plan.kinds, plan.system); !doubt.empty()) {
    plan.system.plan.warnings.push_back(doubt);
    plan.can_freeze = true;
  }

  require_resolution(plan.system, plan.bonds);
  return std::make_shared<ClusterPlan>(std::move(plan));
}

inline std::shared_ptr<MethodPlan> plan_clusters(const Facts& facts, System system) {
  return cluster_plan(std::move(system), facts.model, facts.settings.method != Method::automatic);
}

/// One layer of bosons with horizontal bonds has the symmetry SU(2), so its uniform field can be
/// turned along x, where broken bonds carry it. On the odd sites it then changes its sign.
/// @throws InputError
inline std::shared_ptr<MethodPlan> plan_broken_bonds(const Facts& facts, System system) {
  const double field = facts.loops->mu.front();
  if (!system.settings.warmup && field != 0) {
    // The magnetisation changes only while merons diffuse round the lattice, a step per sweep.
    const double diffusion = std::min(2 * system.beta() * system.volume(), 1e12);
    system.settings.warmup = default_warmup(system) + static_cast<std::uint64_t>(diffusion);
  }
  std::vector<Bond> bonds = facts.model.set.bonds();
  const int direction = field < 0 ? -1 : 1;
  bonds.push_back(broken_bond(std::abs(field) / 2, Place::even_site, direction));
  bonds.push_back(broken_bond(std::abs(field) / 2, Place::odd_site, -direction));
  const Description turned = description_of(BondList(false, std::move(bonds)), system.graph);
  auto plan = cluster_plan(std::move(system), turned, true);
  plan->field = field;
  plan->system.invariants = find_invariants(plan->kinds, *turned.energies, plan->system.graph);
  plan->system.invariants.half_filled = field == 0;  // along the field, where it is measured
  plan->system.plan.sampler = "broken bonds for the field, in sectors of merons";
  return plan;
}

}  // namespace meron::detail
