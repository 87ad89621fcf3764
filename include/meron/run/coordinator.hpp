/// @file
/// Rank 0 of a scan: hands out the chains, saves them, and decides when to stop.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <limits>
#include <optional>
#include <queue>
#include <set>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "meron/run/checkpoint.hpp"
#include "meron/run/point_state.hpp"
#include "meron/run/workers.hpp"

namespace meron::detail {

inline double machine_memory() {
  return static_cast<double>(::sysconf(_SC_PHYS_PAGES)) *
         static_cast<double>(::sysconf(_SC_PAGESIZE));
}

/// Only running chains have a configuration in memory. The others rest in the checkpoint or, if
/// there is none and they have not finished, as saved bytes.
class Coordinator {
 public:
  /// Makes all checks, and reads the checkpoint.
  /// @throws InputError
  Coordinator(const std::vector<ScanPoint>& points, const ScanOptions& options)
      : options_(options), workers_(points, options.communicator) {
    check(options);
    std::set<std::uint64_t> keys;
    for (const ScanPoint& point : points) {
      if (keys.insert(points_.emplace_back(point, options).identity().key()).second) continue;
      refuse("the scan has the point '", to_string(point.parameters),
             "' twice; remove one, or add a parameter that tells them apart");
    }
    slots_ = threads_that_fit() * workers_.ranks();
    for (std::size_t p = 0; p < points_.size(); ++p) {
      points_[p].allocate();
      first_job_.push_back(jobs_.size());
      for (std::size_t k = 0; k < points_[p].chains(); ++k) jobs_.push_back({p, k});
    }
    short_of_goal_.resize(points_.size());
    if (!options.checkpoint.empty()) load(checkpoint_.emplace(options.checkpoint));
  }

  ScanResult run() {
    for (std::size_t p = 0; p < points_.size(); ++p) {
      points_[p].begin();
      schedule(p);
    }
    work_at_start_ = work().first;
    for (double next_report = 0; workers_.running() > 0 || (going() && !ready_.empty());) {
      if (options_.should_stop && options_.should_stop()) end(Ending::stopped);
      if (options_.max_time && clock_.seconds() >= *options_.max_time) end(Ending::time_limit);
      attempt([&] { dispatch(); });
      for (Message& message : workers_.messages()) attempt([&] { handle(std::move(message)); });
      if (clock_.seconds() < next_report) continue;
      report_progress(false);
      next_report = clock_.seconds() + 0.2;
    }
    report_progress(true);
    return results();
  }

 private:
  using Ending = ScanResult::Ending;
  struct Job {
    std::size_t point;
    std::size_t chain;
  };

  [[nodiscard]] bool going() const { return result_.ending == Ending::finished; }
  /// Only the clock ends this scan.
  [[nodiscard]] bool open_ended() const {
    return options_.max_time && !options_.sweeps && !options_.target_error;
  }

  [[nodiscard]] std::size_t threads_that_fit() const {
    const bool keeps_states =
        options_.checkpoint.empty() && (options_.target_error || options_.max_time);
    double chains = 0;
    double resting = 0;
    double largest = 1;
    for (const PointState& point : points_) {
      const double each = point.resting_bytes() + (keeps_states ? point.running_bytes() / 2 : 0);
      chains += static_cast<double>(point.chains());
      resting += static_cast<double>(point.chains()) * each;
      largest = std::max(largest, 1.5 * point.running_bytes());  // with a copy while it is saved
    }
    const double limit = options_.max_total_memory.value_or(machine_memory());
    if (resting + largest > limit) {
      refuse("the ", with_decimals(chains, 0), " chains of this scan need about ",
             with_digits((resting + largest) / 1e9, 3),
             " GB, above max-total-memory = ", with_digits(limit / 1e9, 3),
             " GB; use fewer or smaller chains", keeps_states ? ", or a checkpoint folder" : "");
    }
    const unsigned wanted = options_.threads.value_or(workers_.ranks() > 1 ? 1 : available_cores());
    return static_cast<std::size_t>(std::min<double>(wanted, (limit - resting) / largest));
  }

  void load(const Checkpoint& checkpoint) {
    for (const auto [p, k] : jobs_) {
      SavedChain chain;
      if (!checkpoint.load(points_[p].file_name(k), chain)) continue;
      std::string().swap(chain.state);
      points_[p].record(k, std::move(chain));
    }
    std::vector<Identity> identities;
    identities.reserve(points_.size());
    for (const PointState& point : points_) identities.push_back(point.identity());
    checkpoint.claim(identities);
    checkpoint.remove_partial_files();
  }

  /// Queues the chains of a point that are short of its goal, or of the next one.
  void schedule(std::size_t p) {
    PointState& point = points_[p];
    while (!point.done()) {
      for (std::size_t k = 0; k < point.chains(); ++k) {
        if (point.reached_goal(k)) continue;
        ++short_of_goal_[p];
        enqueue(first_job_[p] + k);
      }
      if (short_of_goal_[p] > 0) return;
      point.advance();
    }
  }

  /// The longest job goes first, so that the short ones fill the gaps. Under a time limit the one
  /// that is furthest behind does, so that every point has data when the time is up.
  void enqueue(std::size_t job) {
    const auto [p, k] = jobs_[job];
    const PointState& point = points_[p];
    double lead = 0;
    if (options_.max_time) {
      lead = open_ended() ? point.cpu_seconds(k) : point.work_done(k) / point.work_per_chain();
    }
    ready_.emplace(lead, point.work_done(k) - point.work_per_chain(), job);
  }

  /// How long a chain runs before it is saved or makes way for another.
  [[nodiscard]] double turn_seconds() const {
    double seconds =
        checkpoint_ ? options_.checkpoint_interval : std::numeric_limits<double>::max();
    if (options_.max_time && jobs_.size() > slots_) {
      const double share = static_cast<double>(slots_) / static_cast<double>(jobs_.size());
      seconds = std::min(seconds, *options_.max_time * share / 8);
    }
    return seconds;
  }

  void dispatch() {
    while (going() && !ready_.empty() && workers_.running() < slots_) {
      const std::size_t job = std::get<2>(ready_.top());
      ready_.pop();
      const auto [p, k] = jobs_[job];
      Task task = points_[p].take_task(k);
      task.job = job;
      task.point = p;
      task.seconds = turn_seconds();
      if (SavedChain chain; checkpoint_ && checkpoint_->load(points_[p].file_name(k), chain)) {
        task.state = std::move(chain.state);
      }
      workers_.start(std::move(task));
    }
  }

  void handle(Message message) {
    if (message.kind == Message::Kind::stop) return end(Ending::stopped);
    if (message.kind == Message::Kind::failed) return fail(message.failure);
    const auto [p, k] = jobs_.at(message.task.job);
    PointState& point = points_[p];
    if (message.kind == Message::Kind::progress) return point.set_steps(k, message.steps);

    SavedChain& chain = message.chain;
    chain.cpu_seconds += point.cpu_seconds(k);
    if (checkpoint_) {
      attempt([&] { checkpoint_->save(point.file_name(k), chain); });
      std::string().swap(chain.state);
    }
    point.record(k, std::move(chain));
    if (!point.reached_goal(k)) return enqueue(message.task.job);
    if (--short_of_goal_[p] == 0) schedule(p);
  }

  /// A failure in mid-run stops the scan, but loses none of its results.
  template <class Action>
  void attempt(Action action) {
    try {
      action();
    } catch (const std::exception& error) {
      fail(error.what());
    }
  }

  void fail(const std::string& failure) {
    end(Ending::failed);
    result_.ending = Ending::failed;
    if (result_.failure.empty()) result_.failure = failure;
  }

  void end(Ending ending) {
    if (!going()) return;
    result_.ending = ending;
    workers_.stop();
  }

  /// The work done and the work expected.
  [[nodiscard]] std::pair<double, double> work() const {
    std::pair<double, double> sums;
    for (const auto [p, k] : jobs_) {
      sums.first += points_[p].work_done(k);
      sums.second += std::max(points_[p].work_done(k), points_[p].work_per_chain());
    }
    return sums;
  }

  void report_progress(bool last) const {
    if (!options_.on_progress) return;
    const auto [done, expected] = work();
    Progress progress{.fraction = expected > 0 ? done / expected : 1,
                      .seconds = clock_.seconds(),
                      .points = points_.size(),
                      .last = last};
    for (const PointState& point : points_) progress.points_done += point.done() ? 1 : 0;
    if (done > work_at_start_ && progress.seconds > 0.5) {
      progress.seconds_left = progress.seconds * (expected - done) / (done - work_at_start_);
    }
    if (options_.max_time) {
      const double left = std::max(*options_.max_time - progress.seconds, 0.0);
      progress.seconds_left = std::min(progress.seconds_left.value_or(left), left);
      if (open_ended()) progress.fraction = 1 - (left / *options_.max_time);
    }
    options_.on_progress(progress);
  }

  ScanResult results() {
    std::string reason =
        result_.ending == Ending::time_limit ? "the time was up" : "it was stopped";
    if (checkpoint_) reason += "; run it again to carry on";
    const bool planned = result_.ending == Ending::time_limit && open_ended();
    if (planned) reason.clear();
    if (result_.ending == Ending::failed) reason = "it failed";
    for (PointState& state : points_) {
      PointResult& point = result_.points.emplace_back(state.take_result(reason));
      point.complete = point.complete || planned;
      if (result_.ending == Ending::failed) point.result.warnings.push_back(result_.failure);
    }
    return std::move(result_);
  }

  const ScanOptions& options_;
  Stopwatch clock_;
  Workers workers_;
  std::optional<Checkpoint> checkpoint_;
  std::size_t slots_ = 1;
  std::vector<PointState> points_;
  std::vector<std::size_t> first_job_;      // by point
  std::vector<std::size_t> short_of_goal_;  // by point: chains that are queued or running
  std::vector<Job> jobs_;
  using Priority = std::tuple<double, double, std::size_t>;  // lowest first; the last is the job
  std::priority_queue<Priority, std::vector<Priority>, std::greater<>> ready_;
  double work_at_start_ = 0;
  ScanResult result_;
};

}  // namespace meron::detail
