/// @file
/// Rank 0 of a scan: hands out the chains, saves them, and decides when to stop.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <set>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "meron/run/checkpoint.hpp"
#include "meron/run/held_points.hpp"
#include "meron/run/point_state.hpp"
#include "meron/run/scan_plan.hpp"
#include "meron/run/schedule.hpp"
#include "meron/run/workers.hpp"

namespace meron::detail {

/// Only running chains have a configuration in memory. The others rest in the checkpoint or, if
/// there is none and they have not finished, as saved bytes.
class Coordinator {
 public:
  Coordinator(const std::vector<ScanPoint>& points, const ScanOptions& options)
      : given_(points), options_(options), workers_(points, options.communicator) {}

  /// @throws InputError before any work.
  ScanResult run() {
    check(options_);
    std::vector<PointFacts> facts = learn_points();
    if (facts.size() < given_.size()) return results_without_work();
    set_up(std::move(facts));

    Schedule schedule(points_, options_, slots_);
    work_at_start_ = schedule.work().first;
    for (double next_report = 0; workers_.running() > 0 || (going() && !schedule.empty());) {
      heed_limits();
      attempt([&] { dispatch(schedule); });
      for (Message& message : workers_.messages()) {
        attempt([&] { handle(std::move(message), schedule); });
      }
      if (clock_.seconds() < next_report) continue;
      report_progress(schedule, false);
      next_report = clock_.seconds() + 0.2;
    }
    report_progress(schedule, true);
    return results();
  }

 private:
  using Ending = ScanResult::Ending;

  /// So long the points are set up whatever happens, since no result can be given without that.
  static constexpr double set_up_seconds = 0.5;

  [[nodiscard]] bool going() const { return result_.ending == Ending::finished; }

  void heed_limits() {
    if (options_.should_stop && options_.should_stop()) end(Ending::stopped);
    if (options_.max_time && clock_.seconds() >= *options_.max_time) end(Ending::time_limit);
  }

  /// Fewer than all if the scan has ended meanwhile.
  std::vector<PointFacts> learn_points() {
    // A new folder is made only after the checks. One that cannot be seen is refused then.
    std::error_code unseen;
    const bool exists = std::filesystem::exists(options_.checkpoint, unseen);
    const HeldPoints held(exists ? &checkpoint_.emplace(options_.checkpoint) : nullptr);
    std::vector<PointFacts> facts;
    std::set<std::uint64_t> keys;
    for (const ScanPoint& point : given_) {
      if (!facts.empty() && clock_.seconds() > set_up_seconds) heed_limits();
      if (!going()) break;
      if (keys.insert(facts.emplace_back(held.facts_of(point, options_)).key).second) continue;
      refuse("the scan has the point '", to_string(point.parameters),
             "' twice; remove one, or add a parameter that tells them apart");
    }
    return facts;
  }

  void set_up(std::vector<PointFacts> facts) {
    const ScanPlan plan(facts, options_, node_memory());
    slots_ = plan.threads() * workers_.ranks();
    for (std::size_t p = 0; p < facts.size(); ++p) {
      PointState& point = points_.emplace_back(std::move(facts[p]), options_, plan.pace(p));
      // Realisations that go one by one are built, and so checked, when their turn comes.
      for (std::size_t r = 1; point.takes_turns() && r < point.facts().realizations(); ++r) {
        heed_limits();
        if (going()) point.open(r);
      }
    }
    if (options_.checkpoint.empty()) return;
    load(checkpoint_ ? *checkpoint_ : checkpoint_.emplace(options_.checkpoint));
  }

  /// Nothing stops this, for the results so far are in these files.
  void load(const Checkpoint& checkpoint) {
    std::vector<Identity> identities;
    identities.reserve(points_.size());
    for (PointState& point : points_) {
      identities.push_back(point.facts().identity);
      for (std::size_t k = 0; k < point.chains(); ++k) {
        if (SavedChain chain; checkpoint.load(point.file_name(k), chain)) {
          point.record(k, std::move(chain), true);
        }
        if ((k + 1) % options_.chains == 0) point.rest(k / options_.chains);
      }
    }
    checkpoint.claim(identities, [&](const auto& size) { return at_size(size, checkpoint); });
    checkpoint.remove_partial_files();
  }

  /// The points of the scan at another size, or none if it cannot have that size.
  [[nodiscard]] std::vector<Identity> at_size(const std::vector<int>& size,
                                              const Checkpoint& checkpoint) const {
    std::vector<Identity> identities;
    if (!options_.points_of_size) return identities;
    const HeldPoints held(&checkpoint);
    try {
      for (const ScanPoint& point : options_.points_of_size(size)) {
        identities.push_back(held.facts_of(point, options_).identity);
      }
    } catch (const InputError&) {
      identities.clear();
    }
    return identities;
  }

  void dispatch(Schedule& schedule) {
    while (going() && !schedule.empty() && workers_.running() < slots_) {
      Task task = schedule.take(clock_.seconds());
      const auto [p, k] = schedule.place_of(task.job);
      if (SavedChain chain; checkpoint_ && checkpoint_->load(points_[p].file_name(k), chain)) {
        task.state = std::move(chain.state);
      }
      workers_.start(std::move(task));
    }
  }

  void handle(Message message, Schedule& schedule) {
    using Kind = Message::Kind;
    if (message.kind == Kind::stop) return end(Ending::stopped);
    if (message.kind == Kind::failed || message.kind == Kind::left) return fail(message.failure);
    const auto [p, k] = schedule.place_of(message.task.job);
    PointState& point = points_[p];
    if (message.kind == Kind::progress) return point.set_steps(k, message.steps);

    SavedChain& chain = message.chain;
    chain.cpu_seconds += point.cpu_seconds(k);
    if (checkpoint_) attempt([&] { checkpoint_->save(point.file_name(k), chain); });
    point.record(k, std::move(chain), checkpoint_.has_value());
    schedule.give_back(message.task.job, clock_.seconds());
  }

  /// A failure in mid-run stops the scan, but loses none of its results.
  template <class Action>
  void attempt(Action action) {
    try {
      action();
    } catch (...) {
      fail(present_failure());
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

  void report_progress(const Schedule& schedule, bool last) const {
    if (!options_.on_progress) return;
    const auto [done, expected] = schedule.work();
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
      if (open_ended(options_)) progress.fraction = 1 - (left / *options_.max_time);
    }
    options_.on_progress(progress);
  }

  [[nodiscard]] std::string reason() const {
    if (result_.ending == Ending::failed) return "it failed";
    return concat(result_.ending == Ending::time_limit ? "the time was up" : "it was stopped",
                  options_.checkpoint.empty() ? "" : "; run it again to carry on");
  }

  ScanResult results() {
    const bool planned = result_.ending == Ending::time_limit && open_ended(options_);
    for (PointState& state : points_) {
      PointResult& point = result_.points.emplace_back(state.take_result(planned ? "" : reason()));
      if (result_.ending == Ending::failed) point.result.warnings.push_back(result_.failure);
    }
    return std::move(result_);
  }

  ScanResult results_without_work() {
    for (const ScanPoint& given : given_) {
      PointResult& point = result_.points.emplace_back();
      point.parameters = given.parameters;
      point.parameters.set_all(given.notes);
      point.result.warnings.push_back("the run is unfinished before its first sweep: " + reason());
      point.complete = false;
    }
    return std::move(result_);
  }

  const std::vector<ScanPoint>& given_;
  const ScanOptions& options_;
  Stopwatch clock_;
  Workers workers_;
  std::optional<Checkpoint> checkpoint_;
  std::size_t slots_ = 1;
  std::vector<PointState> points_;
  double work_at_start_ = 0;
  ScanResult result_;
};

}  // namespace meron::detail
