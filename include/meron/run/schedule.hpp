/// @file
/// Which chain runs next, and for how long.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <optional>
#include <queue>
#include <tuple>
#include <utility>
#include <vector>

#include "meron/run/point_state.hpp"

namespace meron::detail {

/// A job is a chain of a point, numbered through the whole scan. Times are seconds since its start.
class Schedule {
 public:
  struct Place {
    std::size_t point;
    std::size_t chain;
  };

  /// Queues the first round of every point. `slots` chains can run at once.
  Schedule(std::vector<PointState>& points, const ScanOptions& options, std::size_t slots)
      : points_(points), options_(options), slots_(slots), in_round_(points.size()) {
    for (std::size_t p = 0; p < points.size(); ++p) {
      first_job_.push_back(jobs_.size());
      for (std::size_t k = 0; k < points[p].chains(); ++k) jobs_.push_back({.place = {p, k}});
    }
    for (std::size_t p = 0; p < points.size(); ++p) {
      points[p].begin();
      queue_round(p);
    }
  }

  [[nodiscard]] bool empty() const { return ready_.empty(); }
  [[nodiscard]] Place place_of(std::size_t job) const { return jobs_.at(job).place; }

  [[nodiscard]] Task take(double now) {
    const std::size_t number = std::get<3>(ready_.top());
    ready_.pop();
    Job& job = jobs_[number];
    PointState& point = points_[job.place.point];
    Task task = point.take_task(job.place.chain);
    task.job = number;
    task.point = job.place.point;
    if (!options_.checkpoint.empty()) task.seconds = options_.checkpoint_interval;
    if (!options_.max_time) return task;
    if (!point.takes_turns()) {
      if (!job.deadline) job.deadline = now + time_share(point, *options_.max_time - now);
      task.share = *job.deadline - now;
    } else if (jobs_.size() > slots_) {
      task.seconds = std::min(task.seconds, equal_share() / 8);
    }
    return task;
  }

  /// The job has been recorded. It is queued again, or leaves the round.
  void give_back(std::size_t number, double now) {
    const Job& job = jobs_[number];
    const auto [p, k] = job.place;
    const bool used_share = job.deadline && now >= *job.deadline && points_[p].may_leave(k);
    if (!points_[p].reached_goal(k) && !used_share) return enqueue(number);
    points_[p].leave_round(k);
    if (--in_round_[p] == 0) queue_round(p);
  }

  /// The work done and the work expected.
  [[nodiscard]] std::pair<double, double> work() const {
    std::pair<double, double> sums;
    for (const Job& job : jobs_) {
      const auto [p, k] = job.place;
      sums.first += points_[p].work_done(k);
      sums.second += std::max(points_[p].work_done(k), points_[p].work_per_chain());
    }
    return sums;
  }

 private:
  struct Job {
    Place place;
    // Of a chain that does not take turns:
    std::size_t position = 0;          // in its round
    double lead = 0;                   // of its point when it starts
    std::optional<double> deadline{};  // the end of its share of the time
  };

  void queue_round(std::size_t p) {
    const std::vector<std::size_t> round = points_[p].next_round();
    in_round_[p] = round.size();
    const auto size = static_cast<double>(round.size());
    double start = 0;
    for (const std::size_t k : round) start += lead(p, k) / size;
    for (std::size_t position = 0; position < round.size(); ++position) {
      const std::size_t number = first_job_[p] + round[position];
      jobs_[number] = {
          .place = jobs_[number].place,
          .position = position,
          .lead = options_.max_time ? start + (static_cast<double>(position) / size) : 0};
      enqueue(number);
    }
  }

  /// The longest job goes first, so that the short ones fill the gaps. Under a time limit the one
  /// that is furthest behind does, so that every point has data when the time is up.
  void enqueue(std::size_t number) {
    const Job& job = jobs_[number];
    const auto [p, k] = job.place;
    const PointState& point = points_[p];
    if (point.takes_turns()) {
      ready_.emplace(lead(p, k), point.work_done(k) - point.work_per_chain(), 0, number);
    } else {
      ready_.emplace(job.lead, -point.work_per_chain(), number - k + job.position, number);
    }
  }

  /// The part of its work, or else of its time, that a chain has behind it.
  [[nodiscard]] double lead(std::size_t p, std::size_t k) const {
    if (!options_.max_time) return 0;
    if (open_ended(options_)) return points_[p].cpu_seconds(k) / equal_share();
    return points_[p].work_done(k) / points_[p].work_per_chain();
  }

  [[nodiscard]] double equal_share() const {
    return options_.max_time.value_or(0) * static_cast<double>(slots_) /
           static_cast<double>(jobs_.size());
  }

  /// The time that is `left` goes to the chains of the present rounds in proportion to their work.
  [[nodiscard]] double time_share(const PointState& point, double left) const {
    const auto weight = [&](const PointState& of) {
      return open_ended(options_) ? 1 : of.work_per_chain();
    };
    double total = 0;
    for (std::size_t p = 0; p < points_.size(); ++p) {
      total += static_cast<double>(in_round_[p]) * weight(points_[p]);
    }
    return left * static_cast<double>(slots_) * weight(point) / total;
  }

  std::vector<PointState>& points_;
  const ScanOptions& options_;
  std::size_t slots_;
  std::vector<std::size_t> in_round_;   // by point: chains that are queued or running
  std::vector<std::size_t> first_job_;  // by point
  std::vector<Job> jobs_;
  // Lowest first; the last is the job.
  using Priority = std::tuple<double, double, std::size_t, std::size_t>;
  std::priority_queue<Priority, std::vector<Priority>, std::greater<>> ready_;
};

}  // namespace meron::detail
