/// @file
/// The seam between the types of a program and the library: a request, its plan, and a chain.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "meron/clusters/any_loop_index.hpp"
#include "meron/description/description.hpp"
#include "meron/estimators/any_estimator.hpp"
#include "meron/merons/any_counter.hpp"
#include "meron/statistics/binning.hpp"
#include "meron/support/compiled.hpp"

namespace meron::detail {

/// The user's LoopIndex and MeronCounter. Null stands for the library's.
struct OwnParts {
  AnyLoopIndex::Maker loops = nullptr;
  AnyCounter::Maker merons = nullptr;
};

/// The arguments of a Simulator, without their types.
struct Request {
  Graph graph;
  Settings settings;
  Description model;
  bool bare = false;  ///< Whether the model is a BareBondSet.
  Estimators estimators{};
  OwnParts own_parts{};
};

/// One Markov chain with its estimators and their bins. See Simulator for the members.
class Chain {
 public:
  Chain() = default;
  Chain(const Chain&) = delete;
  Chain& operator=(const Chain&) = delete;
  virtual ~Chain() = default;

  virtual void step() = 0;
  virtual void serialize(Archive& archive) = 0;
  [[nodiscard]] virtual std::uint64_t warmup_done() const = 0;
  [[nodiscard]] virtual const System& system() const = 0;
  [[nodiscard]] virtual const Worldlines& worldlines() const = 0;
  [[nodiscard]] virtual const Report& report() const = 0;
  [[nodiscard]] virtual const Binning& bins() const = 0;
  [[nodiscard]] virtual std::vector<std::string> warnings() const = 0;
  /// Whether it is still in search of its model. Its system, its report and the channels of its
  /// empty bins are then those of a guess, which is the same for all new chains.
  [[nodiscard]] virtual bool searches() const { return false; }
};

/// All decisions for a request. It never changes, and all chains of a point share it.
class Plan {
 public:
  virtual ~Plan() = default;

  [[nodiscard]] virtual const System& system() const = 0;
  /// A new chain with this Settings::stream. Any thread may call it.
  /// @throws InputError if an estimator refuses the system.
  [[nodiscard]] virtual std::unique_ptr<Chain> start(std::uint64_t stream) const = 0;
  /// That of a FixedDensity. The chains of such a plan share their search for μ.
  [[nodiscard]] virtual std::optional<double> density() const { return {}; }
};

/// It allocates no configuration.
/// @throws InputError
MERON_INLINE std::shared_ptr<const Plan> make_plan(Request request);
/// The same for a model of several layers, with less to compile.
MERON_INLINE std::shared_ptr<const Plan> make_plan_for_layers(Request request);

}  // namespace meron::detail

#ifndef MERON_COMPILED
#include "meron/samplers/chain_inl.hpp"
#endif
