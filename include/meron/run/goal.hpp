/// @file
/// How many sweeps the chains of a point need.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/run/scan_options.hpp"
#include "meron/statistics/realizations.hpp"

namespace meron::detail {

inline constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// The first sweep count from `sweeps` on at which a target error is tested: 1024, 1280, 1536,
/// 1792, 2048, 2560, ... The counts are fixed, so no thread, rank or restart changes where a point
/// ends.
constexpr std::uint64_t next_test(std::uint64_t sweeps) {
  sweeps = std::max<std::uint64_t>(sweeps, 1024);
  const std::uint64_t step = std::bit_floor(sweeps) / 4;
  return (sweeps + step - 1) / step * step;
}

/// Sites + β links.
inline double sweep_cost(const System& system) {
  return system.volume() + (system.beta() * static_cast<double>(system.graph.links().size()));
}

/// For a sweep of this cost. A small system is cheap, and each of its sweeps averages
/// over so few clusters that it needs more of them for an error bar to hold.
inline std::uint64_t default_sweeps(double cost) {
  return 250 * static_cast<std::uint64_t>(std::clamp(12'000 / cost, 3.0, 40.0));
}

/// Only the clock ends this scan.
inline bool open_ended(const ScanOptions& options) {
  return options.max_time && !options.sweeps && !options.target_error;
}

/// The measured sweeps per chain that a point aims at. It rises until a target error is met.
class Goal {
 public:
  Goal(const ScanOptions& options, double cost)
      : target_(options.target_error),
        chains_(options.chains),
        limit_(options.sweeps.value_or(target_ || options.max_time ? unlimited
                                                                   : default_sweeps(cost))) {}

  [[nodiscard]] std::uint64_t sweeps() const { return sweeps_; }
  [[nodiscard]] bool is_last() const { return sweeps_ >= limit_; }
  [[nodiscard]] bool done() const { return done_; }
  /// Where the point will probably end.
  [[nodiscard]] double expected_sweeps() const {
    return std::max(needed_, static_cast<double>(sweeps_));
  }

  /// Sets the first goal. No chain of a checkpoint can be taken back, so all go as far as any has.
  void begin(std::uint64_t furthest) {
    sweeps_ = std::max(target_ ? std::min(next_test(furthest), limit_) : limit_, furthest);
  }

  /// To be called when all chains have reached the goal: sets a higher one, or ends the point.
  /// `results()` gives one Result per realisation.
  template <class Results>
  void advance(Results results) {
    done_ = is_last() || !target_ || meets(*target_, results());
    if (done_) {
      needed_ = 0;
    } else {
      sweeps_ = std::min(next_test(sweeps_ + 1), limit_);
    }
  }

  /// Warns where a point has ended otherwise than was asked.
  void warn(Result& result) const {
    if (!done_) return;
    if (sweeps_ > limit_) {
      result.warn(concat("the checkpoint holds ", sweeps_, " sweeps per chain, more than the ",
                         limit_, " asked for; all are used"),
                  {});
    }
    if (target_) warn_of_miss(*target_, result);
  }

 private:
  /// More sweeps cannot shrink the scatter of disorder, so only the sampling error counts. An error
  /// bar from under a thousand autocorrelation times is too uncertain to stop on.
  bool meets(const TargetError& target, std::span<const Result> results) {
    const auto estimates = estimates_of(results, target.observable);
    if (!has_average(results, target.observable)) return true;  // more sweeps cannot help
    const Estimate mean = average(estimates);
    if (!mean.mean || !mean.error) return false;
    const double error = sampling_error(estimates);
    if (error == 0) return true;
    const double excess = error / (target.relative * std::abs(*mean.mean));
    const auto goal = static_cast<double>(sweeps_);
    const double needed = std::max(goal * excess * excess, 1000 * mean.tau.value_or(0) / chains_);
    needed_ = std::min(needed, static_cast<double>(limit_));
    return needed <= goal;
  }

  void warn_of_miss(const TargetError& target, Result& result) const {
    const Estimate& estimate = result[target.observable];
    if (estimate.error == 0 && !result.doubts(target.observable).empty()) {
      result.warn(
          concat(target.observable, " never changed, which ended the run; unless symmetry fixes ",
                 "it, rare events are missing: give a number of sweeps in place of target-error"),
          {{.name = target.observable}});
    }
    if (estimate.error && *estimate.error <= target.relative * std::abs(estimate.mean.value_or(0)))
      return;
    result.warn(concat(target.observable, " missed the target error of ", target.relative,
                       "; allow more ", is_last() ? "sweeps" : "realizations"),
                {});
  }

  std::optional<TargetError> target_;
  std::uint32_t chains_;
  std::uint64_t limit_;
  std::uint64_t sweeps_ = 0;
  double needed_ = 0;  // the sweeps that the target error seems to need
  bool done_ = false;
};

}  // namespace meron::detail
