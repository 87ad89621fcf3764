/// @file
/// What a method gives a chain: a plan, and a sampler that follows it.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/old_releases.hpp"
#include "meron/samplers/chain.hpp"
#include "meron/support/archive.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// The start of every method's plan. It outlives the samplers that follow it.
struct MethodPlan {
  System system;
  double bonds = 0;  ///< Roughly a bound on the mean number of bonds.
  SectorOptions sectors{};
  Release since = Release::v1_0;  ///< The format of its states.
  OwnParts own_parts{};
};

class Sampler {
 public:
  Sampler() = default;
  Sampler(const Sampler&) = delete;
  Sampler& operator=(const Sampler&) = delete;
  virtual ~Sampler() = default;

  /// Sweep number `step` of the warm-up, which also tunes.
  virtual void warm_up(std::uint64_t step) = 0;
  /// One sweep with fixed parameters. It ends with one call of `observer.configuration`.
  virtual void sweep(Observer& observer) = 0;
  /// All that decides the following sweeps.
  virtual void serialize(Archive& archive) = 0;

  [[nodiscard]] virtual const Worldlines& worldlines() const = 0;
  /// Doubts about the method that have come up on the way.
  virtual void add_warnings(std::vector<std::string>& /*warnings*/) const {}
};

}  // namespace meron::detail
