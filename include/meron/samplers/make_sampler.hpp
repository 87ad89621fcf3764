/// @file
/// All samplers behind one class, which a program may compile once.
#pragma once

#include <concepts>
#include <memory>
#include <utility>
#include <variant>

#include "meron/clusters/loop_forest.hpp"
#include "meron/samplers/bridge_sampler.hpp"
#include "meron/samplers/broken_bond_sampler.hpp"
#include "meron/samplers/choose_plan.hpp"
#include "meron/samplers/cluster_sampler.hpp"
#include "meron/samplers/loop_sampler.hpp"
#include "meron/samplers/meron_worm_sampler.hpp"

namespace meron {

/// The samplers of all models, for one LoopIndex and one MeronCounter. They are most of the time
/// that a program takes to compile. To spend it once, write `template class meron::Samplers<>;` in
/// one file, and define MERON_COMPILED_SAMPLERS in the others. Its members are not for users.
template <template <class> class Loops = LoopForest, MeronCounter Merons = MeronSectors>
class Samplers {
 public:
  /// `system` holds the graph, the settings and the needs of the estimators.
  /// @throws InputError
  static std::unique_ptr<detail::Sampler> make(const detail::Description& model, System system);
  /// The same without the sampler.
  static SamplingPlan plan(const detail::Description& model, System system);

 private:
  static constexpr bool has_own_parts = !std::same_as<Samplers, Samplers<LoopForest, MeronSectors>>;

  static std::unique_ptr<detail::Sampler> follow(detail::LoopPlan&& plan);
  static std::unique_ptr<detail::Sampler> follow(detail::ClusterPlan&& plan);
  static std::unique_ptr<detail::Sampler> follow(detail::MeronWormPlan&& plan);
};

template <template <class> class Loops, MeronCounter Merons>
std::unique_ptr<detail::Sampler> Samplers<Loops, Merons>::make(const detail::Description& model,
                                                               System system) {
  return std::visit([](auto plan) { return follow(std::move(plan)); },
                    detail::choose_plan(model, std::move(system), has_own_parts));
}

template <template <class> class Loops, MeronCounter Merons>
SamplingPlan Samplers<Loops, Merons>::plan(const detail::Description& model, System system) {
  return std::visit([](const auto& plan) { return plan.system.plan; },
                    detail::choose_plan(model, std::move(system), has_own_parts));
}

template <template <class> class Loops, MeronCounter Merons>
std::unique_ptr<detail::Sampler> Samplers<Loops, Merons>::follow(detail::LoopPlan&& plan) {
  if (plan.system.settings.method == Method::bridge) {
    return std::make_unique<detail::BridgeSampler<Merons>>(std::move(plan));
  }
  if (plan.loops_weigh_one() && !plan.sums_charges()) {
    return std::make_unique<detail::LoopSampler<detail::FreeLoopMoves, Merons>>(std::move(plan));
  }
  using Moves = detail::WeightedLoopMoves<Loops, Merons>;
  return std::make_unique<detail::LoopSampler<Moves, Merons>>(std::move(plan));
}

template <template <class> class Loops, MeronCounter Merons>
std::unique_ptr<detail::Sampler> Samplers<Loops, Merons>::follow(detail::ClusterPlan&& plan) {
  if (plan.system.settings.method == Method::broken_bonds) {
    return std::make_unique<detail::BrokenBondSampler<Merons>>(std::move(plan));
  }
  return std::make_unique<detail::ClusterSampler<Merons>>(std::move(plan));
}

template <template <class> class Loops, MeronCounter Merons>
std::unique_ptr<detail::Sampler> Samplers<Loops, Merons>::follow(detail::MeronWormPlan&& plan) {
  return std::make_unique<detail::MeronWormSampler>(std::move(plan));
}

#ifdef MERON_COMPILED_SAMPLERS
extern template class Samplers<>;
#endif

}  // namespace meron
