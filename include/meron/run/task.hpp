/// @file
/// A stretch of one chain: the unit of work that any thread of any rank can do.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>
#include <ctime>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "meron/run/identity.hpp"
#include "meron/run/point.hpp"
#include "meron/support/archive.hpp"

namespace meron::detail {

/// A chain at rest, as a checkpoint holds it.
struct SavedChain {
  std::uint64_t warmup_done = 0;
  double cpu_seconds = 0;
  std::vector<std::string> warnings{};
  /// A saved Binning, so that results need no Simulator; empty while the chain searches.
  std::string bins{};
  std::string state{};  ///< A saved Simulator; empty at the start, or if it is not needed again.

  void serialize(Archive& archive) { archive(warmup_done, cpu_seconds, warnings, bins, state); }
};

struct Task {
  std::uint64_t job = 0;  ///< The chain's number in the scan.
  std::uint64_t point = 0;
  std::uint32_t realization = 0;
  std::uint32_t chain = 0;
  std::uint64_t physics = 0;  ///< The point's Identity::key, on which all ranks must agree.
  Defaults defaults = Defaults::current;
  std::uint64_t goal = 0;                               ///< It ends at this many measured sweeps,
  double seconds = std::numeric_limits<double>::max();  ///< or after this time,
  double share = std::numeric_limits<double>::max();    ///< or after this one,
  std::uint64_t fewest_sweeps = 0;                      ///< if it has so many by then.
  bool keep_state = true;  ///< Whether the state is needed once the goal is reached.
  std::string state{};

  void serialize(Archive& archive) {
    archive(job, point, realization, chain, physics, defaults, goal, seconds, share, fewest_sweeps,
            keep_state, state);
  }
};

/// All that is said between the coordinator, its threads and the other ranks.
struct Message {
  enum class Kind : std::uint8_t { begin, task, progress, done, failed, stop, quit, left };

  Kind kind = Kind::quit;
  Task task{};              ///< Of `task`; the next three repeat its `job`.
  std::uint64_t steps = 0;  ///< Of `progress`: all sweeps so far, with the warm-up.
  SavedChain chain{};       ///< Of `done`, with the CPU time of this task alone.
  std::string failure{};    ///< Of `failed`, and of `left`: a rank that can do no more.

  void serialize(Archive& archive) { archive(kind, task, steps, chain, failure); }
};

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

inline double thread_cpu_seconds() {
  std::timespec time{};
  ::clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
  return static_cast<double>(time.tv_sec) + (1e-9 * static_cast<double>(time.tv_nsec));
}

/// Builds the chain, runs it and saves it. The clock decides only where a chain rests, and a chain
/// goes on from any rest bit for bit.
template <class OnProgress>
SavedChain perform(Task task, const std::vector<ScanPoint>& points, const std::atomic<bool>& stop,
                   OnProgress on_progress) {
  const double cpu_before = thread_cpu_seconds();
  const Identity physics = task.point < points.size() ? Identity(points[task.point]) : Identity();
  if (physics.key() != task.physics) refuse("the ranks run different scans; give all the same one");
  const auto chain = chain_of(points[task.point], task.defaults, task.realization,
                              physics.stream(task.realization, task.chain));
  const bool has_search = chain->searches();  // Then only its state tells what its bins mean.
  if (!task.state.empty()) restore(*chain, std::move(task.state));

  const auto sweeps = [&] { return chain->bins().count(); };
  const Stopwatch clock;
  for (double next_report = 0; sweeps() < task.goal && !stop.load(std::memory_order_relaxed);) {
    chain->step();
    const double seconds = clock.seconds();
    if (seconds >= task.seconds) break;
    if (seconds >= task.share && sweeps() >= task.fewest_sweeps) break;
    if (seconds < next_report) continue;
    on_progress(chain->warmup_done() + sweeps());
    next_report = seconds + 0.25;
  }

  Binning copy = chain->bins();
  SavedChain result{.warmup_done = chain->warmup_done(), .warnings = chain->warnings()};
  if (!chain->searches()) result.bins = saved(copy);
  if (task.keep_state || has_search || sweeps() < task.goal) result.state = saved(*chain);
  result.cpu_seconds = thread_cpu_seconds() - cpu_before;
  return result;
}

}  // namespace meron::detail
