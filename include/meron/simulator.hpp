/// @file
/// The simulator: one Markov chain with its estimators and their statistics.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/lattice/lattice.hpp"
#include "meron/merons/conditions.hpp"
#include "meron/models/custom.hpp"
#include "meron/models/flavours.hpp"
#include "meron/models/heisenberg.hpp"
#include "meron/models/hubbard.hpp"
#include "meron/models/spinless.hpp"
#include "meron/samplers/make_sampler.hpp"
#include "meron/statistics/analyse.hpp"

namespace meron {

template <SimulatedModel Model>
using StandardEstimators = decltype(standard_estimators(std::declval<const Model&>()));

struct RunOptions {
  std::uint64_t sweeps = 10'000;  ///< Measured sweeps to add.
};

/// @tparam Dim The dimension of the lattice.
/// @tparam Model A SimulatedModel.
/// @tparam Estimators An EstimatorList.
/// @tparam Loops The LoopIndex that identifies loops of horizontal bonds.
/// @tparam Merons The MeronCounter.
template <int Dim, SimulatedModel Model, class Estimators = StandardEstimators<Model>,
          template <class> class Loops = LoopForest, MeronCounter Merons = MeronSectors>
class Simulator {
 public:
  /// The model's standard observables, and those of the `extra` estimators.
  /// @throws InputError
  template <BipartiteLattice L, ListedEstimator... Extra>
  Simulator(const L& lattice, const Model& model, const Settings& settings, Extra... extra)
      : chain_(start(lattice, model, settings, std::move(extra)...)) {}

  /// Only the observables of `estimators`.
  /// @throws InputError
  template <BipartiteLattice L>
  Simulator(const L& lattice, const Model& model, const Settings& settings, Estimators estimators)
      : chain_(start(lattice, model, settings, detail::Estimators(std::move(estimators)))) {}

  /// Finishes the warm-up, measures more sweeps, and returns the result of all so far.
  Result run(const RunOptions& options = {}) {
    for (const std::uint64_t goal = sweeps() + options.sweeps; sweeps() < goal;) step();
    return result();
  }

  /// One sweep, which is measured once the warm-up is over.
  void step() { chain_->step(); }

  [[nodiscard]] Result result() const {
    Result result = analyse(report(), std::span(&bins(), 1));
    for (std::string& warning : warnings()) result.warnings.push_back(std::move(warning));
    return result;
  }

  [[nodiscard]] bool warm() const { return warmup_done() >= system().settings.warmup; }
  [[nodiscard]] std::uint64_t warmup_done() const { return chain_->warmup_done(); }
  /// The measured sweeps so far.
  [[nodiscard]] std::uint64_t sweeps() const { return bins().count(); }

  [[nodiscard]] const System& system() const { return chain_->system(); }
  [[nodiscard]] const Worldlines& worldlines() const { return chain_->worldlines(); }
  [[nodiscard]] const Report& report() const { return chain_->report(); }
  [[nodiscard]] const Binning& bins() const { return chain_->bins(); }
  /// Doubts about the method, whatever the data show.
  [[nodiscard]] std::vector<std::string> warnings() const { return chain_->warnings(); }

  /// A simulator with the same arguments that loads this state goes on bit for bit. A state of an
  /// old release goes on with the sampler that made it.
  void serialize(Archive& archive) { chain_->serialize(archive); }

 private:
  template <class L, class... Given>
  static std::unique_ptr<detail::Chain> start(const L& lattice, const Model& model,
                                              const Settings& settings, Given... estimators) {
    const Lattice<Dim> graph{Graph(lattice)};
    return detail::plan_of<Model, Loops, Merons>(
               detail::request_of(graph, model, settings, std::move(estimators)...))
        ->start(settings.stream);
  }

  std::unique_ptr<detail::Chain> chain_;
};

template <BipartiteLattice L, SimulatedModel Model, ListedEstimator... Extra>
Simulator(L, Model, Settings, Extra... extra)
    -> Simulator<L::dimension, Model,
                 decltype(std::declval<StandardEstimators<Model>>().with(extra...))>;

template <BipartiteLattice L, SimulatedModel Model, class... Members>
Simulator(L, Model, Settings, EstimatorList<Members...>)
    -> Simulator<L::dimension, Model, EstimatorList<Members...>>;

/// The method, the sampler and the verdict on signs that a Simulator with the same arguments would
/// have. It allocates no configuration.
/// @throws InputError as that Simulator would for this model and these settings.
template <BipartiteLattice L, SimulatedModel Model, ListedEstimator... Extra>
SamplingPlan sampling_plan(const L& lattice, const Model& model, const Settings& settings,
                           Extra... extra) {
  return detail::plan_of<Model>(detail::request_of(lattice, model, settings, std::move(extra)...))
      ->system()
      .plan;
}

/// The memory that one chain needs at most.
/// @throws InputError as `sampling_plan` does.
template <BipartiteLattice L, SimulatedModel Model>
double bytes_per_chain(const L& lattice, const Model& model, const Settings& settings) {
  return sampling_plan(lattice, model, settings).bytes;
}

}  // namespace meron
