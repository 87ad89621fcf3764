/// @file
/// From the types of a Simulator to its plan.
#pragma once

#include <concepts>
#include <memory>
#include <utility>

#include "meron/clusters/loop_forest.hpp"
#include "meron/estimators/standard.hpp"
#include "meron/samplers/chain.hpp"

namespace meron {

/// The way to the samplers, for one LoopIndex and one MeronCounter. Its member is not for users.
///
/// A program that does not link `meron::compiled` can still compile the samplers once: write
/// `template class meron::Samplers<>;` in one file, and define MERON_COMPILED_SAMPLERS in the
/// others.
template <template <class> class Loops = LoopForest, MeronCounter Merons = MeronSectors>
class Samplers {
 public:
  /// @throws InputError
  static std::shared_ptr<const detail::Plan> plan(detail::Request request);
};

template <template <class> class Loops, MeronCounter Merons>
std::shared_ptr<const detail::Plan> Samplers<Loops, Merons>::plan(detail::Request request) {
  if constexpr (!std::same_as<Samplers, Samplers<LoopForest, Merons>>) {
    request.own_parts.loops = detail::make_loop_index<Loops>;
  }
  if constexpr (!std::same_as<Merons, MeronSectors>) {
    request.own_parts.merons = detail::CounterOf<Merons>::make;
  }
  return detail::make_plan(std::move(request));
}

#if defined(MERON_COMPILED_SAMPLERS) && !defined(MERON_COMPILED)
extern template class Samplers<>;
#endif

namespace detail {

/// What follows a Simulator's settings: a whole list, or estimators besides the standard ones.
template <class Model, ListedEstimator... Extra>
Estimators estimators_of(const Model& model, Extra... extra) {
  if constexpr (sizeof...(Extra) == 0) {
    return standard_estimators(model);
  } else {
    return standard_estimators(model).with(std::move(extra)...);
  }
}
template <class Model>
Estimators estimators_of(const Model& /*model*/, Estimators list) {
  return list;
}

/// @throws InputError
template <class Model, class... Given>
Request request_of(const Graph& graph, const Model& model, const Settings& settings,
                   Given... estimators) {
  Estimators list = estimators_of(model, std::move(estimators)...);
  return {graph, settings, description_of(model, graph), BareBondSet<Model>, std::move(list)};
}

}  // namespace detail

}  // namespace meron
