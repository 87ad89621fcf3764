/// @file
/// How many worms a sweep runs.
#pragma once

#include <cstdint>

#include "meron/support/archive.hpp"

namespace meron::detail {

/// In the warm-up, worms run until they have done their share of the work. Its second half fixes
/// their number for the measured sweeps: one that depended on their lengths would be biased.
class WormSchedule {
 public:
  [[nodiscard]] std::uint64_t per_sweep() const {
    return sweeps_ == 0 ? 1 : (attempts_ + (sweeps_ / 2)) / sweeps_;
  }
  /// The weight of one worm in a sweep's sums.
  [[nodiscard]] double share() const { return 1 / static_cast<double>(per_sweep()); }

  /// Sweep number `step` of `warmup`. The worm has `attempt()`, and `steps()` for its work so far.
  template <class Worm>
  void warm_up(Worm& worm, double work, std::uint64_t step, std::uint64_t warmup) {
    const auto steps = static_cast<std::uint64_t>(work);
    std::uint64_t attempts = 0;
    for (; worm.steps() < steps; ++attempts) worm.attempt();
    if (2 * (step + 1) <= warmup) return;
    attempts_ += attempts;
    ++sweeps_;
  }

  void serialize(Archive& archive) { archive(attempts_, sweeps_); }

 private:
  std::uint64_t attempts_ = 0;
  std::uint64_t sweeps_ = 0;
};

}  // namespace meron::detail
