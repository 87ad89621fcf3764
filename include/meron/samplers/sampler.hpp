/// @file
/// The interface between a Simulator and its Markov chain.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/support/archive.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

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

  [[nodiscard]] virtual const System& system() const = 0;
  [[nodiscard]] virtual const Worldlines& worldlines() const = 0;
  /// Doubts about the method, whatever the data show.
  [[nodiscard]] virtual std::vector<std::string> warnings() const { return system().plan.warnings; }
  /// 1 if release 1.0.0 would have chosen this sampler for the same arguments, or refused them.
  [[nodiscard]] virtual std::uint32_t state_format() const { return 1; }
};

}  // namespace meron::detail
