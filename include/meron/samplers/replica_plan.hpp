/// @file
/// Two replicas of a model as one model of loops, and where their updates are spent.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <utility>
#include <vector>

#include "meron/samplers/chain.hpp"
#include "meron/samplers/loop_plan.hpp"

namespace meron::detail {

struct ReplicaPlan {
  /// Site i of the first replica is i + V in the second.
  std::shared_ptr<const LoopPlan> loops;
  std::vector<Site> region;
  std::vector<bool> near{};  ///< By site: whether it is in the region or next to it.
  double reach = 0;          ///< The share of the time axis on each side of τ = 0 that is near.
  double rounds = 0;         ///< Sweeps of the near bonds for each sweep of everything.
  double worm_work = 0;      ///< Steps of the worms in the latter, for each vertex.
};

/// Without a geometry: worms need no funnel here.
inline Request doubled(const Request& request) {
  const Site sites = request.graph.sites();
  GraphDescription both = request.graph.description();
  both.sites *= 2;
  both.geometry = {};
  for (Site site = 0; site < sites; ++site) both.sublattice.push_back(both.sublattice[site]);
  for (Link link : request.graph.links()) {
    link.a += sites;
    link.b += sites;
    both.links.push_back(link);
  }
  const Graph graph(std::move(both));
  const SiteEnergies& energies = *request.model.energies;
  const auto energy = [&](const SiteState& state) {
    return energies.at(energies.row_of(state.site % sites), state.state);
  };
  Description model =
      description_of(request.model.name, request.model.set, energies.layers(), energy, graph);
  return {graph,
          {.beta = request.settings.beta,
           .method = Method::worm,
           .max_memory = std::numeric_limits<double>::max()},
          std::move(model)};
}

/// @throws InputError
inline std::shared_ptr<const LoopPlan> plan_replica_loops(const Request& request,
                                                          std::uint64_t warmup) {
  request.graph.require_bipartite("renyi_entropy", "use method = exact, or leave it out");
  Request both = doubled(request);
  both.settings.warmup = warmup;
  const Facts facts(both);
  if (!facts.loops) {
    refuse(
        "renyi_entropy needs a model of horizontal bonds alone, such as hubbard, flavours or ",
        "heisenberg, ",
        facts.all_horizontal ? "whose on-site energy varies in fewer ways" : "but there are others",
        "; use method = exact, or leave it out");
  }
  auto plan = std::static_pointer_cast<const LoopPlan>(plan_loops(facts, facts.system));
  // Swaps exchange fermions even on an open chain, which has no signs otherwise.
  if (plan->system.reports_sign) {
    refuse("renyi_entropy needs weights of one sign, but here the on-site energy gives merons ",
           "both (for hubbard without a field, at 0 < U < 2|mu|); use method = exact, or leave it ",
           "out");
  }
  return plan;
}

/// @throws InputError
inline ReplicaPlan plan_replicas(const Request& request, std::vector<Site> region,
                                 std::uint64_t warmup) {
  ReplicaPlan plan{plan_replica_loops(request, warmup), std::move(region)};
  const Graph& graph = request.graph;
  plan.near.resize(graph.sites());
  for (const Site site : plan.region) {
    plan.near[site] = true;
    for (const Neighbour& neighbour : graph.neighbours(site)) plan.near[neighbour.site] = true;
  }
  // About one bond on each side of a swap is near, and their sweeps take half of the time.
  const LoopModel& model = plan.loops->model;
  plan.reach = std::min(0.5, 1.5 * model.layers * graph.sites() / plan.loops->bonds);
  const double share =
      2 * plan.reach * static_cast<double>(std::ranges::count(plan.near, true)) / graph.sites();
  plan.rounds = std::min(1.25 / share, 32.0);
  // In a weak field the sweeps of bonds change the windings themselves.
  plan.worm_work =
      std::clamp(model.layers * request.settings.beta * model.largest_mu() / 2, 2.0, 16.0);
  return plan;
}

}  // namespace meron::detail
