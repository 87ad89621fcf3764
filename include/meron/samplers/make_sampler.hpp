/// @file
/// From the types of a Simulator to its plan.
#pragma once

#include <concepts>
#include <memory>
#include <type_traits>
#include <utility>

#include "meron/clusters/loop_forest.hpp"
#include "meron/estimators/standard.hpp"
#include "meron/samplers/chain.hpp"

namespace meron {

/// A program that does not link `meron::compiled` can still compile the samplers once: write
/// `template class meron::Samplers<>;` in one file, and define MERON_COMPILED_SAMPLERS in the
/// others. Its member is not for users.
template <template <class> class Loops = LoopForest, MeronCounter Merons = MeronSectors>
class Samplers {
 public:
  /// @throws InputError
  static std::shared_ptr<const detail::Plan> plan(detail::Request request);
};

template <template <class> class Loops, MeronCounter Merons>
std::shared_ptr<const detail::Plan> Samplers<Loops, Merons>::plan(detail::Request request) {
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
  const Description description = description_of(model, graph);
  return {description.sampled_graph(graph), settings, description, BareBondSet<Model>,
          std::move(list)};
}

/// Whether the type shows that it has several layers, and that can save compiling the other
/// methods.
template <class Model>
inline constexpr bool has_fixed_layers =
#ifdef MERON_COMPILED_SAMPLERS
    false;
#else
    requires { typename std::enable_if_t<(Model::layers > 1)>; };
#endif

/// @throws InputError
template <class Model, template <class> class Loops = LoopForest, class Merons = MeronSectors>
std::shared_ptr<const Plan> plan_of(Request request) {
  if constexpr (!std::same_as<Samplers<Loops>, Samplers<>>) {
    request.own_parts.loops = make_loop_index<Loops>;
  }
  if constexpr (!std::same_as<Merons, MeronSectors>) {
    request.own_parts.merons = CounterOf<Merons>::make;
  }
  if constexpr (has_fixed_layers<Model>) {
    return make_plan_for_layers(std::move(request));
  } else {
    return Samplers<>::plan(std::move(request));
  }
}

}  // namespace detail

}  // namespace meron
