/// @file
/// Points of a scan from the arguments of a Simulator.
#pragma once

#include <cstdint>
#include <memory>

#include "meron/run/describe.hpp"
#include "meron/run/disorder.hpp"
#include "meron/run/point.hpp"
#include "meron/simulator.hpp"

namespace meron {
namespace detail {

/// A Simulator like `Deduced`, but for its last two template parameters.
template <class Deduced, template <class> class Loops, class Merons>
struct WithParts;

template <int Dim, class Model, class Estimators, template <class> class Loops, class Merons>
struct WithParts<Simulator<Dim, Model, Estimators>, Loops, Merons> {
  using Type = Simulator<Dim, Model, Estimators, Loops, Merons>;
};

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
  using Deduced = decltype(Simulator(clean, model, settings, estimators...));
  using Chain = detail::ChainOf<typename detail::WithParts<Deduced, Loops, Merons>::Type>;
  const auto build = [=](const Settings& own, std::uint32_t realization) {
    const auto sample = realize(clean, model, disorder, own.seed, realization);
    return std::make_unique<Chain>(sample.first, sample.second, own, estimators...);
  };
  // With dilution the default warm-up would vary with the number of sites, and the choice between
  // the two methods for merons with the number of links.
  const auto common = [=](Settings own) {
    if (disorder.dilution == 0 && disorder.link_dilution == 0) return own;
    const System first = build(own, 0)->system();
    if (disorder.dilution != 0) own.warmup = first.settings.warmup;
    const Method method = first.settings.method;
    const bool for_merons = method == Method::meron_worm || method == Method::meron_sectors;
    if (for_merons && BondList(model).fermionic) own.method = method;
    return own;
  };
  const auto [first_lattice, first_model] = realize(clean, model, disorder, settings.seed, 0);
  return {.parameters = describe(clean, model, settings, disorder),
          .lattice_checksum = detail::lattice_checksum(clean, model),
          .bytes = bytes_per_chain(first_lattice, first_model, settings),
          .realizations = disorder.any() ? disorder.realizations : 0,
          .make_chain =
              [build, current = common(settings)](std::uint32_t realization, std::uint64_t stream) {
                Settings own = current;
                own.stream = stream;
                return build(own, realization);
              },
          .make_chain_of_release_1_0 =
              [build, common, settings](std::uint32_t realization, std::uint64_t stream) {
                Settings own = settings;
                own.defaults = Defaults::release_1_0;
                own = common(own);
                own.stream = stream;
                return build(own, realization);
              }};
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
