/// @file
/// How long a scan runs, where, and what it tells on the way.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "meron/run/communicator.hpp"
#include "meron/support/error.hpp"

namespace meron {

struct ScanPoint;

/// A point is done once error ≤ `relative` × |mean| for this observable.
struct TargetError {
  std::string observable;
  double relative = 0.01;
};

struct Progress {
  double fraction = 0;  ///< Of the expected work.
  double seconds = 0;   ///< Since the start of this call.
  std::optional<double> seconds_left{};
  std::size_t points_done = 0;
  std::size_t points = 0;
  bool last = false;  ///< The scan has ended.
};

struct ScanOptions {
  /// Measured sweeps per chain, with those in the checkpoint. The default is 10000 on small systems
  /// and falls to 750 on large ones, or is no limit if there is a `target_error` or a `max_time`.
  /// Whichever comes first ends the run.
  std::optional<std::uint64_t> sweeps{};
  std::uint32_t chains = 4;  ///< Per point, and per realisation of disorder.
  std::optional<TargetError> target_error{};
  std::optional<double> max_time{};  ///< Seconds on the clock, for this call.

  std::string checkpoint{};         ///< A folder to save in and to carry on from.
  double checkpoint_interval = 60;  ///< Seconds.

  /// Per rank. The default is all cores, or 1 if there are several ranks.
  std::optional<std::uint32_t> threads{};
  Communicator* communicator = nullptr;  ///< An MpiWorld, to share the work among ranks.
  /// Bytes per rank. By default the ranks of a node share its memory, or what their control group
  /// allows. Fewer threads run if all would not fit.
  std::optional<double> max_total_memory{};

  /// Asked often. If true, the scan saves and returns the results so far; see StopSignals.
  std::function<bool()> should_stop{};
  /// Called on rank 0 a few times a second; see ProgressPrinter.
  std::function<void(const Progress&)> on_progress{};

  /// Whether to fill PointResult::samples. Without them, an average over many realisations holds
  /// the bins of its running chains only.
  bool keep_bins = true;

  /// The points that this scan would have at another size. With it, a checkpoint that holds those
  /// takes the scan's further sizes too. Called on rank 0; it may throw InputError.
  std::function<std::vector<ScanPoint>(const std::vector<int>& size)> points_of_size{};
};

namespace detail {

inline void check(const ScanOptions& options) {
  if (options.sweeps == 0U) refuse("sweeps = 0 is not allowed; give at least 1");
  if (options.chains == 0) refuse("chains = 0 is not allowed; give at least 1");
  if (options.threads == 0U) refuse("threads = 0 is not allowed; give at least 1");
  if (options.target_error) require_positive("target-error", options.target_error->relative);
  if (options.max_time) require_positive("max-time", *options.max_time);
  if (options.max_total_memory) require_positive("max-total-memory", *options.max_total_memory);
  require_positive("checkpoint-interval", options.checkpoint_interval);
}

}  // namespace detail

namespace input {
using detail::check;
}  // namespace input
}  // namespace meron
