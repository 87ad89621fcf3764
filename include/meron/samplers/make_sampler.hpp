/// @file
/// Chooses the sampler for a model and its settings.
#pragma once

#include <concepts>
#include <memory>
#include <utility>

#include "meron/clusters/loop_forest.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"
#include "meron/samplers/bond_set_sampler.hpp"
#include "meron/samplers/bridge_sampler.hpp"
#include "meron/samplers/loop_sampler.hpp"

namespace meron {
namespace detail {

/// Returns `use(plan)`, for the LoopPlan or BondSetPlan that suits the model and the settings.
auto with_plan(const Hubbard& model, const System& system, auto use) {
  return use(plan_loops(system, loop_model(model, system.graph), "hubbard"));
}
auto with_plan(const Flavours& model, const System& system, auto use) {
  return use(plan_loops(system, loop_model(model, system.graph), "flavours"));
}
auto with_plan(const Spinless& model, const System& system, auto use) {
  if (model.V != 2 || system.settings.method == Method::reweight) {
    return use(plan_bond_set(system, BondList(bond_set(model)), "spinless"));
  }
  return use(plan_loops(system, loop_model(model, system.graph), "spinless"));
}
auto with_plan(const Heisenberg& model, const System& system, auto use) {
  if (system.settings.method == Method::broken_bonds) return use(plan_broken_bonds(system, model));
  return use(plan_loops(system, loop_model(model, system.graph), "heisenberg"));
}
auto with_plan(const BondSetLike auto& set, const System& system, auto use) {
  return use(plan_bond_set(system, BondList(set), "a bond set"));
}

/// Compiles only what the model can use.
template <template <class> class Loops, MeronCounter Merons, class Model>
std::unique_ptr<Sampler> make_planned_sampler(LoopPlan&& plan) {
  if constexpr (!std::same_as<Model, Spinless>) {
    if (plan.system.settings.method == Method::bridge) {
      return std::make_unique<BridgeSampler<Merons>>(std::move(plan));
    }
  }
  if constexpr (std::same_as<Model, Heisenberg>) {
    if (!plan.sums_charges()) {
      return std::make_unique<LoopSampler<FreeLoopMoves, Merons>>(std::move(plan));
    }
  }
  return std::make_unique<LoopSampler<WeightedLoopMoves<Loops, Merons>, Merons>>(std::move(plan));
}

template <template <class> class Loops, MeronCounter Merons, class Model>
std::unique_ptr<Sampler> make_planned_sampler(BondSetPlan&& plan) {
  return std::make_unique<BondSetSampler<Merons>>(std::move(plan));
}

template <template <class> class Loops, MeronCounter Merons, class Model>
std::unique_ptr<Sampler> make_sampler(const Model& model, const System& system) {
  return with_plan(model, system, []<class Plan>(Plan&& plan) {
    return make_planned_sampler<Loops, Merons, Model>(std::forward<Plan>(plan));
  });
}

}  // namespace detail

/// The memory that one chain needs at most. It allocates no configuration.
/// @throws InputError as a Simulator would for this model and these settings.
template <BipartiteLattice L, class Model>
double bytes_per_chain(const L& lattice, const Model& model, const Settings& settings) {
  return detail::with_plan(model, System{.graph = lattice, .settings = settings},
                           [](const auto& plan) { return plan.bytes; });
}

}  // namespace meron
