/// @file
/// How far the chains of one point have come, when they are done, and their result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/run/goal.hpp"
#include "meron/run/point_facts.hpp"
#include "meron/run/sample.hpp"
#include "meron/run/scan_options.hpp"
#include "meron/run/scan_result.hpp"
#include "meron/run/task.hpp"
#include "meron/statistics/realizations.hpp"

namespace meron::detail {

/// The order in which the realisations of a point run, and what they keep in memory.
enum class Pace : std::uint8_t {
  together,    ///< All chains are under way at once.
  one_by_one,  ///< A realisation keeps its chains only while it may need them again.
  forgetful,   ///< One by one, and it keeps none: they go on from the checkpoint, or start again.
};

/// Chain number k is chain k % options.chains of realisation k / options.chains.
///
/// The chains run in rounds. A chain leaves a round at the goal or, if the realisations go one by
/// one under a time limit, when it has used its share of the time.
class PointState {
 public:
  PointState(PointFacts facts, const ScanOptions& options, Pace pace)
      : facts_(std::move(facts)),
        options_(&options),
        pace_(pace),
        goal_(options, facts_.cost),
        samples_(facts_.realizations()),
        in_round_(samples_.size()),
        chains_(samples_.size() * options.chains) {}

  [[nodiscard]] const PointFacts& facts() const { return facts_; }
  [[nodiscard]] std::size_t chains() const { return chains_.size(); }
  [[nodiscard]] bool takes_turns() const { return pace_ == Pace::together; }
  [[nodiscard]] bool done() const { return goal_.done(); }
  [[nodiscard]] bool reached_goal(std::size_t k) const {
    return chains_[k].sweeps >= goal_.sweeps();
  }
  /// Whether the chain has the sweeps that make its part in this round worth while.
  [[nodiscard]] bool may_leave(std::size_t k) const {
    return chains_[k].sweeps >= chains_[k].fewest_sweeps;
  }
  [[nodiscard]] double cpu_seconds(std::size_t k) const { return chains_[k].saved.cpu_seconds; }

  /// Work in arbitrary units, proportional to the time that it takes.
  [[nodiscard]] double work_done(std::size_t k) const {
    return facts_.cost * static_cast<double>(chains_[k].steps);
  }
  [[nodiscard]] double work_per_chain() const {
    return facts_.cost * (static_cast<double>(facts_.warmup) + goal_.expected_sweeps());
  }

  [[nodiscard]] std::string file_name(std::size_t k) const {
    return concat(hexadecimal(facts_.key), "-", k / options_->chains, "-", k % options_->chains,
                  ".chain");
  }

  /// Builds a chain of realisation r, for its checks and its observables.
  /// @throws InputError
  void open(std::size_t r) {
    if (samples_[r].is_open()) return;
    open(r, {});
  }

  /// Realisation r has nothing more to record for now.
  void rest(std::size_t r) {
    const bool ended = goal_.is_last() && sweeps_of(r).fewest >= goal_.sweeps();
    if (pace_ == Pace::together || (pace_ == Pace::one_by_one && !ended)) return;
    for (std::size_t k = r * options_->chains; k < (r + 1) * options_->chains; ++k) {
      std::string().swap(chains_[k].saved.state);
    }
    if (!options_->keep_bins) samples_[r].close();
  }

  /// The next stretch of chain k, with the state that was kept for it.
  [[nodiscard]] Task take_task(std::size_t k) {
    return {.realization = static_cast<std::uint32_t>(k / options_->chains),
            .chain = static_cast<std::uint32_t>(k % options_->chains),
            .physics = facts_.physics,
            .defaults = facts_.defaults,
            .goal = goal_.sweeps(),
            .fewest_sweeps = chains_[k].fewest_sweeps,
            .keep_state = !goal_.is_last() || !options_->checkpoint.empty(),
            .state = std::exchange(chains_[k].saved.state, {})};
  }

  void set_steps(std::size_t k, std::uint64_t steps) { chains_[k].steps = steps; }

  /// A state that is `stored` elsewhere is not kept.
  void record(std::size_t k, SavedChain saved, bool stored = false) {
    const std::size_t r = k / options_->chains;
    open(r);
    Record& chain = chains_[k];
    if (saved.bins.empty() && facts_.searches) {
      chain.sweeps = 0;
    } else {
      if (samples_[r].is_guess) open(r, saved.state);
      chain.sweeps = samples_[r].record(k % options_->chains, std::exchange(saved.bins, {}));
    }
    if (stored || (goal_.is_last() && reached_goal(k))) std::string().swap(saved.state);
    chain.steps = saved.warmup_done + chain.sweeps;
    chain.saved = std::move(saved);
  }

  /// To be called once the checkpoint is recorded.
  void begin() { goal_.begin(std::ranges::max(chains_, {}, &Record::sweeps).sweeps); }

  /// The chains of the next round, in their order; none if the point is done.
  [[nodiscard]] std::vector<std::size_t> next_round() {
    while (!done()) {
      if (std::vector<std::size_t> round = short_of_goal(); !round.empty()) return round;
      goal_.advance([&] { return gather().results; });
    }
    for (Record& chain : chains_) std::string().swap(chain.saved.state);
    return {};
  }

  void leave_round(std::size_t k) {
    if (--in_round_[k / options_->chains] == 0) rest(k / options_->chains);
  }

  /// `reason` says why the scan ended, should this point not be done. It is empty if the clock was
  /// meant to end it.
  [[nodiscard]] PointResult take_result(const std::string& reason) {
    const auto [results, fewest] = gather();
    const bool averaged = facts_.point->realizations > 0 && (measured() || done());
    const bool partial = averaged && results.size() < samples_.size();
    PointResult point{.parameters = facts_.parameters(fewest, options_->chains),
                      .result = averaged ? average_realizations(results, facts_.keeps_table_bins)
                                         : results.front(),
                      .complete = done() || (reason.empty() && !partial)};
    for (const Record& chain : chains_) point.cpu_seconds += chain.saved.cpu_seconds;

    if (partial) {  // Its error bars hold, so this and the next warning are about no value.
      point.result.warn(concat("the average is over ", results.size(), " of the ", samples_.size(),
                               " realizations, as the others have too few sweeps; run longer"),
                        {});
    }
    if (!point.complete) {
      point.result.warn(concat("the run is unfinished after ", fewest,
                               " sweeps per chain: ", reason.empty() ? "the time was up" : reason),
                        {});
    }
    goal_.warn(point.result);
    if (!options_->keep_bins) return point;
    point.samples.reserve(samples_.size());
    for (Sample& sample : samples_) point.samples.push_back(sample.take_bins());
    return point;
  }

 private:
  /// Fewer sweeps than this may leave a realisation, and with it the average, without error bars.
  static constexpr std::uint64_t useful_sweeps = 200;

  struct Record {
    SavedChain saved{};
    std::uint64_t steps = 0;  // with the warm-up
    std::uint64_t sweeps = 0;
    std::uint64_t fewest_sweeps = 0;  // to leave the round
  };
  struct Sweeps {
    std::uint64_t fewest = unlimited;
    std::uint64_t total = 0;
  };
  struct Gathered {
    std::vector<Result> results{};
    std::uint64_t fewest_sweeps = unlimited;
  };

  /// With the observables of the chain that has this `state`, or of a new one.
  void open(std::size_t r, const std::string& state) {
    const auto chain = chain_of(*facts_.point, facts_.defaults, static_cast<std::uint32_t>(r), 0);
    if (!state.empty()) restore(*chain, state);
    if (!state.empty() && r == 0) facts_.set_sampling(chain->system());
    samples_[r].open(chain->report(), chain->bins().channels(), options_->chains,
                     samples_.size() > 1);
    samples_[r].is_guess = chain->searches();
  }

  [[nodiscard]] std::span<const Record> chains_of(std::size_t r) const {
    return std::span(chains_).subspan(r * options_->chains, options_->chains);
  }
  [[nodiscard]] Sweeps sweeps_of(std::size_t r) const {
    Sweeps sweeps;
    for (const Record& chain : chains_of(r)) {
      sweeps = {std::min(sweeps.fewest, chain.sweeps), sweeps.total + chain.sweeps};
    }
    return sweeps;
  }
  [[nodiscard]] bool measured() const {
    return std::ranges::any_of(chains_, [](const Record& chain) { return chain.sweeps > 0; });
  }

  /// The realisations that are furthest behind come first. One that was closed needs the bins of
  /// all its chains again, also of those that are at the goal.
  [[nodiscard]] std::vector<std::size_t> short_of_goal() {
    std::vector<std::pair<std::uint64_t, std::size_t>> behind;
    for (std::size_t r = 0; r < samples_.size(); ++r) {
      const Sweeps sweeps = sweeps_of(r);
      if (sweeps.fewest < goal_.sweeps()) behind.emplace_back(sweeps.total, r);
    }
    std::ranges::sort(behind);
    const bool starts_again = pace_ == Pace::forgetful && options_->checkpoint.empty();
    std::vector<std::size_t> round;
    for (const auto& [total, r] : behind) {
      for (std::size_t k = r * options_->chains; k < (r + 1) * options_->chains; ++k) {
        if (reached_goal(k) && samples_[r].is_open()) continue;
        const std::uint64_t sweeps = chains_[k].sweeps;
        chains_[k].fewest_sweeps = std::max(useful_sweeps, starts_again ? 2 * sweeps : sweeps + 1);
        ++in_round_[r];
        round.push_back(k);
      }
    }
    return round;
  }

  /// The results of the realisations. Until all are at the goal, those that have hardly begun are
  /// left out, unless none is further.
  [[nodiscard]] Gathered gather() {
    if (!samples_.front().has_result()) open(0);
    std::vector<SampleResult> all;
    std::uint64_t most = 0;
    for (std::size_t r = 0; r < samples_.size(); ++r) {
      if (!samples_[r].has_result()) continue;
      SampleResult& sample = all.emplace_back(samples_[r].result());
      most = std::max(most, sample.sweeps);
      std::vector<std::string>& warnings = sample.result.warnings;
      for (const Record& chain : chains_of(r)) {
        for (const std::string& warning : chain.saved.warnings) {
          if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
        }
      }
    }
    Gathered gathered;
    for (SampleResult& sample : all) {
      if (sample.sweeps < std::min(most, useful_sweeps)) continue;
      gathered.results.push_back(std::move(sample.result));
      gathered.fewest_sweeps = std::min(gathered.fewest_sweeps, sample.fewest_sweeps);
    }
    return gathered;
  }

  PointFacts facts_;
  const ScanOptions* options_;
  Pace pace_;
  Goal goal_;
  std::vector<Sample> samples_;
  std::vector<std::uint32_t> in_round_;  // by realisation: chains that are queued or running
  std::vector<Record> chains_;
};

}  // namespace meron::detail
