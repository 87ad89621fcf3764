/// @file
/// How a scan fits into memory: the pace of each point, and the threads.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "meron/run/memory.hpp"
#include "meron/run/point_state.hpp"
#include "meron/run/threads.hpp"

namespace meron::detail {

/// With more realisations than this, a point runs them one by one.
inline constexpr std::uint32_t most_realizations_together = 64;

class ScanPlan {
 public:
  /// `shared_memory` is that of all ranks of a node. It counts unless there is a max_total_memory.
  /// @throws InputError if the scan does not fit.
  ScanPlan(std::span<const PointFacts> points, const ScanOptions& options, double shared_memory)
      : options_(&options) {
    double chains = 0;
    double running = 1;  // the largest chain, with a copy while it is saved
    for (const PointFacts& point : points) {
      chains += static_cast<double>(point.realizations()) * options.chains;
      running = std::max(running, 1.5 * running_bytes(point));
    }
    const Communicator* world = options.communicator;
    const double ranks = world != nullptr && !options.max_total_memory
                             ? std::clamp<double>(chains, 1, world->ranks_per_node())
                             : 1;
    const double limit = options.max_total_memory.value_or(shared_memory);
    const double wanted =
        options.threads.value_or(world != nullptr && world->size() > 1 ? 1 : available_cores());

    double resting = set_paces(points, false);
    if (resting + (ranks * std::min(wanted, chains) * running) > limit) {
      resting = set_paces(points, true);
    }
    if (const double needed = resting + (ranks * running); needed > limit) {
      refuse("the ", with_decimals(chains, 0), " chains of this scan need about ",
             with_digits(needed / 1e9, 3),
             " GB, above max-total-memory = ", with_digits(limit / 1e9, 3),
             " GB; use fewer or smaller chains", ranks > 1 ? ", or fewer ranks per node" : "",
             keeps_states() ? ", or a checkpoint folder" : "",
             options.keep_bins ? ", or keep no bins" : "");
    }
    threads_ =
        static_cast<std::size_t>(std::clamp((limit - resting) / (ranks * running), 1.0, wanted));
  }

  /// Per rank.
  [[nodiscard]] std::size_t threads() const { return threads_; }
  [[nodiscard]] Pace pace(std::size_t point) const { return paces_[point]; }

 private:
  static double running_bytes(const PointFacts& point) {
    return point.point->plan.bytes + (3 * Binning::bytes(point.channels));
  }

  /// Whether chains rest in memory before they end.
  [[nodiscard]] bool keeps_states() const {
    return options_->checkpoint.empty() && (options_->target_error || options_->max_time);
  }

  /// Returns the bytes that rank 0 holds besides the running chains.
  double set_paces(std::span<const PointFacts> points, bool short_of_memory) {
    const bool forget = !keeps_states() || open_ended(*options_);
    paces_.clear();
    double bytes = 0;
    for (const PointFacts& point : points) {
      Pace pace = Pace::together;
      if (point.realizations() > most_realizations_together) {
        pace = forget ? Pace::forgetful : Pace::one_by_one;
      }
      if (short_of_memory && point.realizations() > 1) pace = Pace::forgetful;
      paces_.push_back(pace);
      bytes += resting_bytes(point, pace);
    }
    return bytes;
  }

  [[nodiscard]] double resting_bytes(const PointFacts& point, Pace pace) const {
    constexpr double bookkeeping = 256;  // of a chain
    const double all = point.realizations();
    const double open = pace == Pace::forgetful ? 1 : all;
    const double bins = (options_->keep_bins ? all : open) * Binning::bytes(point.channels);
    const double states = keeps_states() ? open * running_bytes(point) / 2 : 0;
    // Each realisation has a result, and a copy of it while they are averaged.
    const auto result = static_cast<double>(2 * (point.channels + point.table_entries) *
                                            (sizeof(Estimate) + sizeof(double)));
    return (options_->chains * ((all * bookkeeping) + bins + states)) + (all * result);
  }

  const ScanOptions* options_;
  std::vector<Pace> paces_;
  std::size_t threads_ = 1;
};

}  // namespace meron::detail
