/// @file
/// Points of a scan from the arguments of a Simulator.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <utility>

#include "meron/run/describe.hpp"
#include "meron/run/disorder.hpp"
#include "meron/run/point.hpp"
#include "meron/simulator.hpp"

namespace meron {
namespace detail {

using Planner =
    std::function<std::shared_ptr<const Plan>(const Settings&, std::uint32_t realization)>;

/// With dilution the default warm-up would vary with the number of sites, and the choice between
/// the two methods for merons with the number of links. So all realisations follow the first.
inline Settings common_settings(Settings settings, const Disorder& disorder, const System& first) {
  if (disorder.dilution == 0 && disorder.link_dilution == 0) return settings;
  if (disorder.dilution != 0) settings.warmup = first.settings.warmup;
  const Method method = first.settings.method;
  if (first.fermionic && (method == Method::meron_worm || method == Method::meron_sectors)) {
    settings.method = method;
  }
  return settings;
}

/// The same, but it keeps the plans of the latest realisations, whose chains so share a search.
inline Planner with_memory(Planner plan) {
  struct Kept {
    std::mutex mutex;
    std::array<std::pair<std::uint32_t, std::shared_ptr<const Plan>>, 64> plans;
  };
  return [plan = std::move(plan), kept = std::make_shared<Kept>()](const Settings& settings,
                                                                   std::uint32_t realization) {
    const std::scoped_lock lock(kept->mutex);
    auto& [number, held] = kept->plans[realization % kept->plans.size()];
    if (!held || number != realization || held->system().settings.defaults != settings.defaults) {
      held = plan(settings, realization);
      number = realization;
    }
    return held;
  };
}

/// Plans the first realisation once, for all its chains.
/// @throws InputError
inline ScanPoint planned_point(Planner plan, const Settings& settings, const Disorder& disorder,
                               const std::function<Parameters()>& parameters) {
  const std::shared_ptr<const Plan> planned = plan(settings, 0);
  if (planned->density()) plan = with_memory(std::move(plan));
  return {
      .parameters = at_density(parameters(), planned->density()),
      .plan = planned->system().plan,
      .realizations = disorder.any() ? disorder.realizations : 0,
      .make_chain = [=](Defaults defaults, std::uint32_t realization, std::uint64_t stream) {
        Settings own = settings;
        if (defaults != Defaults::current) own.defaults = defaults;
        const auto first = own.defaults == settings.defaults ? planned : plan(own, 0);
        if (realization == 0) return first->start(stream);
        return plan(common_settings(own, disorder, first->system()), realization)->start(stream);
      }};
}

}  // namespace detail

/// A point whose result is the average over realisations of `disorder`. Each has its own chains.
/// `estimators` are those that a Simulator takes after its settings.
///
/// `Loops` and `Merons` are the last two template parameters of the Simulator. A checkpoint does
/// not know them: to tell such points apart, add to their `parameters`.
/// @throws InputError
template <template <class> class Loops, MeronCounter Merons = MeronSectors, BipartiteLattice L,
          SimulatedModel Model, class... Estimators>
ScanPoint make_disordered_point(const L& lattice, const Model& model, const Settings& settings,
                                const Disorder& disorder, const Estimators&... estimators) {
  const Lattice<L::dimension> clean{Graph(lattice)};
  const auto plan = [=](const Settings& own, std::uint32_t realization) {
    const auto sample = realize(clean, model, disorder, own.seed, realization);
    return detail::plan_of<Model, Loops, Merons>(
        detail::request_of(sample.first, sample.second, own, estimators...));
  };
  ScanPoint point = detail::planned_point(
      plan, settings, disorder, [&] { return describe(clean, model, settings, disorder); });
  point.lattice_checksum = detail::lattice_checksum(clean, model);
  return point;
}

/// The same with the Simulator's default parts.
template <BipartiteLattice L, SimulatedModel Model, class... Estimators>
ScanPoint make_disordered_point(const L& lattice, const Model& model, const Settings& settings,
                                const Disorder& disorder, const Estimators&... estimators) {
  return make_disordered_point<LoopForest>(lattice, model, settings, disorder, estimators...);
}

/// A point whose chains are each `Simulator(lattice, model, settings, estimators...)`, with a
/// random stream of their own.
/// @throws InputError
template <BipartiteLattice L, SimulatedModel Model, class... Estimators>
ScanPoint make_point(const L& lattice, const Model& model, const Settings& settings,
                     const Estimators&... estimators) {
  return make_disordered_point(lattice, model, settings, {}, estimators...);
}

/// The same with other parts, as in `make_point<LoopTracer>(lattice, model, settings)`; see
/// make_disordered_point.
template <template <class> class Loops, MeronCounter Merons = MeronSectors, BipartiteLattice L,
          SimulatedModel Model, class... Estimators>
ScanPoint make_point(const L& lattice, const Model& model, const Settings& settings,
                     const Estimators&... estimators) {
  return make_disordered_point<Loops, Merons>(lattice, model, settings, {}, estimators...);
}

}  // namespace meron
