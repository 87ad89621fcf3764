/// @file
/// Imaginary time in integer ticks, so that sums along loops are exact.
#pragma once

#include <bit>
#include <cstdint>

#include "meron/support/error.hpp"

namespace meron {

using Tick = std::uint32_t;

/// Continuous time has 2³¹ ticks. Discrete time has `steps * layers` slices: each has its middle a
/// quarter into its range of ticks, and is followed by its Trotter layer at three quarters.
class TimeAxis {
 public:
  static constexpr std::uint32_t max_slices = 1U << 22;

  /// `steps` = 0 is continuous time.
  explicit TimeAxis(double beta, int steps = 0, int layers = 1) : beta_(beta), steps_(steps) {
    if (static_cast<double>(steps) * layers > max_slices) {
      detail::refuse("time-steps = ", steps, " gives more than ", max_slices,
                     " slices; use fewer, or leave it out for continuous time");
    }
    if (steps > 0) {
      slices_ = static_cast<std::uint32_t>(steps * layers);
      slice_ticks_ = std::bit_floor(period_ / slices_);
      period_ = slice_ticks_ * slices_;
    }
  }

  [[nodiscard]] double beta() const { return beta_; }
  [[nodiscard]] Tick period() const { return period_; }
  /// The imaginary time of one tick.
  [[nodiscard]] double tick_length() const { return beta_ / period_; }

  [[nodiscard]] bool discrete() const { return steps_ > 0; }
  [[nodiscard]] int steps() const { return steps_; }
  [[nodiscard]] double epsilon() const { return beta_ / steps_; }
  [[nodiscard]] std::uint32_t slices() const { return slices_; }
  [[nodiscard]] Tick slice_ticks() const { return slice_ticks_; }
  /// The middle of a slice, where operators act.
  [[nodiscard]] Tick slice_tick(std::uint32_t slice) const {
    return (slice * slice_ticks_) + (slice_ticks_ / 4);
  }
  /// The plaquettes above a slice. They belong to the Trotter layer `slice % layers`.
  [[nodiscard]] Tick plaquette_tick(std::uint32_t slice) const {
    return slice_tick(slice) + (slice_ticks_ / 2);
  }

 private:
  double beta_;
  int steps_;
  std::uint32_t slices_ = 0;
  Tick slice_ticks_ = 1;
  Tick period_ = Tick{1} << 31;
};

}  // namespace meron
