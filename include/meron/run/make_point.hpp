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

/// A point whose result is the average over realisations of `disorder`. Each has its own chains.
/// `estimators` are those that a Simulator takes after its settings.
/// @throws InputError
template <BipartiteLattice L, SimulatedModel Model, class... Estimators>
ScanPoint make_disordered_point(const L& lattice, const Model& model, const Settings& settings,
                                const Disorder& disorder, const Estimators&... estimators) {
  const Lattice<L::dimension> clean{Graph(lattice)};
  using Chain = detail::ChainOf<decltype(Simulator(clean, model, settings, estimators...))>;
  const auto [first_lattice, first_model] = realize(clean, model, disorder, settings.seed, 0);
  Settings common = settings;
  if (disorder.dilution != 0) {  // the default warm-up would vary with the number of sites
    common.warmup =
        Chain(first_lattice, first_model, settings, estimators...).system().settings.warmup;
  }
  return {.parameters = describe(clean, model, settings, disorder),
          .lattice_checksum = detail::lattice_checksum(clean, model),
          .bytes = bytes_per_chain(first_lattice, first_model, settings),
          .realizations = disorder.any() ? disorder.realizations : 0,
          .make_chain = [=](std::uint32_t realization, std::uint64_t stream) {
            const auto sample = realize(clean, model, disorder, common.seed, realization);
            Settings own = common;
            own.stream = stream;
            return std::make_unique<Chain>(sample.first, sample.second, own, estimators...);
          }};
}

/// A point whose chains are each `Simulator(lattice, model, settings, estimators...)`, with a
/// random stream of their own.
/// @throws InputError
template <BipartiteLattice L, SimulatedModel Model, class... Estimators>
ScanPoint make_point(const L& lattice, const Model& model, const Settings& settings,
                     const Estimators&... estimators) {
  return make_disordered_point(lattice, model, settings, {}, estimators...);
}

}  // namespace meron
