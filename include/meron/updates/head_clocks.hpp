/// @file
/// When something happens to a worm's head; worm.hpp has the probabilities.
///
/// Most steps of a head are plain. So a clock draws once how far off the next success is, and each
/// trial counts that down. A clock has no memory: the trials are as independent as if each had a
/// draw of its own.
#pragma once

#include <algorithm>
#include <cstdint>

#include "meron/support/branchless.hpp"
#include "meron/support/random.hpp"

namespace meron::detail {

/// For trials that all fail with the same probability e^{-hazard}. It counts in integers.
class Countdown {
 public:
  Countdown(double hazard, Random& random) : spacing_(hazard > 0 ? 1 / hazard : never) {
    restart(random);
  }

  /// Whether one of so many trials succeeds. If so, call `restart` before the next ones.
  [[gnu::always_inline]] bool ends_within(std::uint32_t trials) {
    left_ -= trials;
    return left_ < 0;
  }
  /// How many of those trials failed before the success.
  [[nodiscard]] std::uint32_t failures(std::uint32_t trials) const {
    return static_cast<std::uint32_t>(left_ + trials);
  }
  [[gnu::always_inline]] void restart(Random& random) {
    left_ = static_cast<std::int64_t>(std::min(never, random.exponential() * spacing_));
  }

 private:
  static constexpr double never = 0x1p62;

  double spacing_;
  std::int64_t left_ = 0;
};

/// The same for runs of trials that each have a hazard of their own.
class HazardClock {
 public:
  explicit HazardClock(Random& random) { restart(random); }

  [[gnu::always_inline]] bool ends_within(std::uint32_t trials, double hazard) {
    left_ -= hazard * trials;
    return left_ < 0;
  }
  [[nodiscard]] std::uint32_t failures(std::uint32_t trials, double hazard) const {
    return static_cast<std::uint32_t>(std::clamp(trials + (left_ / hazard), 0.0, trials - 1.0));
  }
  [[gnu::always_inline]] void restart(Random& random) { left_ = random.exponential(); }

 private:
  double left_ = 0;
};

/// The same for single trials of any probability. The first success comes when the chance of none
/// so far falls to a uniform number.
class ChanceClock {
 public:
  explicit ChanceClock(Random& random) { restart(random); }

  /// A chance below 0 counts as 0, and one above 1 as 1.
  [[gnu::always_inline]] bool ends_with(double chance) {
    all_failed_ *= 1 - positive_part(chance);
    return all_failed_ <= threshold_;
  }
  [[gnu::always_inline]] void restart(Random& random) {
    all_failed_ = 1;
    threshold_ = random.uniform();
  }

 private:
  double all_failed_ = 1;
  double threshold_ = 0;
};

}  // namespace meron::detail
