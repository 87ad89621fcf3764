/// @file
/// Chooses the sampler for a model and its settings.
#pragma once

#include <memory>
#include <utility>

#include "meron/clusters/loop_forest.hpp"
#include "meron/lattice/lattice.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"
#include "meron/samplers/bridge_sampler.hpp"
#include "meron/samplers/loop_sampler.hpp"

namespace meron {
namespace detail {

inline LoopPlan plan(const Hubbard& model, const System& system) {
  return plan_loops(system, loop_model(model, system.graph), "hubbard");
}
inline LoopPlan plan(const Flavours& model, const System& system) {
  return plan_loops(system, loop_model(model, system.graph), "flavours");
}
inline LoopPlan plan(const Spinless& model, const System& system) {
  return plan_loops(system, loop_model(model, system.graph), "spinless");
}
inline LoopPlan plan(const Heisenberg& model, const System& system) {
  return plan_loops(system, loop_model(model, system.graph), "heisenberg");
}

/// Keeps only the sums that the weights need.
template <template <class> class Loops, MeronCounter Merons>
std::unique_ptr<Sampler> make_planned_sampler(LoopPlan&& plan) {
  const auto make = [&]<class Moves>() -> std::unique_ptr<Sampler> {
    return std::make_unique<LoopSampler<Moves, Merons>>(std::move(plan));
  };
  if (plan.system.settings.method == Method::bridge) {
    return std::make_unique<BridgeSampler<Merons>>(std::move(plan));
  }
  if (!plan.model.fermionic && !plan.sums_charges()) {
    return make.template operator()<FreeLoopMoves>();
  }
  if (plan.model.U == 0) {
    return make.template operator()<WeightedLoopMoves<Loops<LoopSum<false>>, Merons>>();
  }
  return make.template operator()<WeightedLoopMoves<Loops<LoopSum<true>>, Merons>>();
}

template <template <class> class Loops, MeronCounter Merons, class Model>
std::unique_ptr<Sampler> make_sampler(const Model& model, const System& system) {
  return make_planned_sampler<Loops, Merons>(plan(model, system));
}

}  // namespace detail

/// Throws the InputError that a Simulator would for this model and these settings, but allocates no
/// configuration. Returns the bytes that one chain needs at most.
template <BipartiteLattice L, class Model>
double check(const L& lattice, const Model& model, const Settings& settings) {
  return detail::plan(model, System{.graph = lattice, .settings = settings}).bytes;
}

}  // namespace meron
