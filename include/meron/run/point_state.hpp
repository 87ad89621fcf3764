/// @file
/// How far the chains of one point have come, when they are done, and their result.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <utility>
#include <vector>

#include "meron/run/describe.hpp"
#include "meron/run/identity.hpp"
#include "meron/run/scan_options.hpp"
#include "meron/run/scan_result.hpp"
#include "meron/run/task.hpp"
#include "meron/statistics/analyse.hpp"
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

/// For a sweep that costs sites + β links. A small system is cheap, and each of its sweeps averages
/// over so few clusters that it needs more of them for an error bar to hold.
inline std::uint64_t default_sweeps(double cost) {
  return 250 * static_cast<std::uint64_t>(std::clamp(12'000 / cost, 3.0, 40.0));
}

/// Chain number k is chain k % options.chains of realisation k / options.chains.
class PointState {
 public:
  /// Builds one chain, for its checks, its defaults and its observables.
  /// @throws InputError
  PointState(const ScanPoint& point, const ScanOptions& options)
      : point_(&point), options_(&options), identity_(point), physics_(identity_.key()) {
    if (!point.make_chain) refuse("a point is empty; create it with make_point");
    const auto chain = point.make_chain(0, 0);
    const System& system = chain->system();
    sampling_ = describe_sampling(system.settings);
    warmup_ = system.settings.warmup.value_or(0);
    cost_ = system.volume() + (system.beta() * static_cast<double>(system.graph.links().size()));
    channels_ = chain->bins().channels();

    std::vector<std::string> names;
    for (const auto& scalar : chain->report().scalars()) names.push_back(scalar.name);
    for (const auto& table : chain->report().tables()) names.push_back(table.name);
    identity_.add(sampling_);
    identity_.add("observables", Parameter{"", names}.text());
    if (options.target_error) {
      require_named(chain->report().scalars(), options.target_error->observable,
                    "observable for target-error");
    }
  }

  /// Makes room for all chains, and checks every realisation.
  /// @throws InputError
  void allocate() {
    for (std::uint32_t k = 0; k < realizations(); ++k) {
      const auto chain = point_->make_chain(k, 0);
      samples_.push_back({chain->report(), {options_->chains, Binning(chain->bins().channels())}});
    }
    chains_.resize(chains());
  }

  [[nodiscard]] const Identity& identity() const { return identity_; }
  [[nodiscard]] std::size_t chains() const {
    return std::size_t{realizations()} * options_->chains;
  }
  [[nodiscard]] double running_bytes() const { return point_->bytes + (3 * resting_bytes()); }
  [[nodiscard]] double resting_bytes() const { return Binning::bytes(channels_); }
  [[nodiscard]] bool done() const { return done_; }
  [[nodiscard]] bool reached_goal(std::size_t k) const { return bins(k).count() >= goal_; }
  [[nodiscard]] double cpu_seconds(std::size_t k) const { return chains_[k].saved.cpu_seconds; }

  /// Work in arbitrary units, proportional to the time that it takes.
  [[nodiscard]] double work_done(std::size_t k) const {
    return cost_ * static_cast<double>(chains_[k].steps);
  }
  [[nodiscard]] double work_per_chain() const {
    return cost_ * (static_cast<double>(warmup_) + std::max(expected_, static_cast<double>(goal_)));
  }

  [[nodiscard]] std::string file_name(std::size_t k) const {
    return concat(hexadecimal(identity_.key()), "-", k / options_->chains, "-",
                  k % options_->chains, ".chain");
  }

  /// The next stretch of chain k, with the state that was kept for it.
  [[nodiscard]] Task take_task(std::size_t k) {
    return {.realization = static_cast<std::uint32_t>(k / options_->chains),
            .chain = static_cast<std::uint32_t>(k % options_->chains),
            .physics = physics_,
            .goal = goal_,
            .keep_state = goal_ < limit() || !options_->checkpoint.empty(),
            .state = std::exchange(chains_[k].saved.state, {})};
  }

  void set_steps(std::size_t k, std::uint64_t steps) { chains_[k].steps = steps; }

  void record(std::size_t k, SavedChain saved) {
    Binning& binning = samples_[k / options_->chains].chains[k % options_->chains];
    restore(binning, std::exchange(saved.bins, {}));
    set_steps(k, saved.warmup_done + binning.count());
    chains_[k].saved = std::move(saved);
  }

  /// Sets the first goal. No chain of a checkpoint can be taken back, so all go as far as any has.
  void begin() {
    const std::uint64_t furthest = std::ranges::max(sweeps());
    goal_ = options_->target_error ? std::min(next_test(furthest), limit()) : limit();
    goal_ = std::max(goal_, furthest);
  }

  /// To be called when all chains have reached the goal: sets a higher one, or ends the point.
  void advance() {
    done_ = goal_ >= limit() || !options_->target_error || meets(*options_->target_error);
    if (!done_) return void(goal_ = std::min(next_test(goal_ + 1), limit()));
    expected_ = 0;
    for (Record& chain : chains_) std::string().swap(chain.saved.state);
  }

  /// `reason` says why the scan ended, should this point not be done.
  [[nodiscard]] PointResult take_result(const std::string& reason) {
    const std::vector<Result> results = analyse_samples();
    const std::uint64_t fewest = std::ranges::min(sweeps());
    PointResult point{
        .parameters = point_->parameters,
        .result = point_->realizations > 0 ? average_realizations(results) : results.front(),
        .complete = done_};
    for (const Record& chain : chains_) point.cpu_seconds += chain.saved.cpu_seconds;

    Parameters& parameters = point.parameters;
    parameters.set_all(point_->notes);
    if (point_->realizations > 0) parameters.set("realizations", std::uint64_t{realizations()});
    parameters.set_all(sampling_);
    parameters.set("sweeps", fewest);
    parameters.set("chains", std::uint64_t{options_->chains});

    if (!done_ && !reason.empty()) {  // Its error bars hold, so this is about no value.
      point.result.warn(
          concat("the run is unfinished after ", fewest, " sweeps per chain: ", reason), {});
    }
    if (done_ && goal_ > limit()) {
      point.result.warn(concat("the checkpoint holds ", goal_, " sweeps per chain, more than the ",
                               limit(), " asked for; all are used"),
                        {});
    }
    if (done_ && options_->target_error) warn_of_miss(*options_->target_error, point.result);
    point.samples = std::move(samples_);
    return point;
  }

 private:
  struct Record {
    SavedChain saved{};
    std::uint64_t steps = 0;
  };

  [[nodiscard]] std::uint32_t realizations() const { return std::max(point_->realizations, 1U); }
  [[nodiscard]] const Binning& bins(std::size_t k) const {
    return samples_[k / options_->chains].chains[k % options_->chains];
  }
  [[nodiscard]] std::vector<std::uint64_t> sweeps() const {
    std::vector<std::uint64_t> counts(chains());
    for (std::size_t k = 0; k < counts.size(); ++k) counts[k] = bins(k).count();
    return counts;
  }
  [[nodiscard]] std::uint64_t limit() const {
    const bool open = options_->target_error || options_->max_time;
    return options_->sweeps.value_or(open ? unlimited : default_sweeps(cost_));
  }

  [[nodiscard]] std::vector<Result> analyse_samples() const {
    std::vector<Result> results;
    results.reserve(samples_.size());
    for (const Realization& sample : samples_)
      results.push_back(analyse(sample.report, sample.chains));
    for (std::size_t k = 0; k < chains_.size(); ++k) {
      std::vector<std::string>& warnings = results[k / options_->chains].warnings;
      for (const std::string& warning : chains_[k].saved.warnings) {
        if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
      }
    }
    return results;
  }

  /// More sweeps cannot shrink the scatter of disorder, so only the sampling error counts. An error
  /// bar from under a thousand autocorrelation times is too uncertain to stop on.
  bool meets(const TargetError& target) {
    const std::vector<Result> results = analyse_samples();
    const auto estimates = estimates_of(results, target.observable);
    if (!has_average(results, target.observable)) return true;  // more sweeps cannot help
    const Estimate mean = average(estimates);
    if (!mean.mean || !mean.error) return false;
    const double error = sampling_error(estimates);
    if (error == 0) return true;
    const double excess = error / (target.relative * std::abs(*mean.mean));
    const auto goal = static_cast<double>(goal_);
    const double needed =
        std::max(goal * excess * excess, 1000 * mean.tau.value_or(0) / options_->chains);
    expected_ = std::min(needed, static_cast<double>(limit()));
    return needed <= goal;
  }

  void warn_of_miss(const TargetError& target, Result& result) const {
    const Estimate& estimate = result[target.observable];
    if (estimate.error == 0) {
      result.warn(
          concat(target.observable, " never changed, which ended the run; unless symmetry fixes ",
                 "it, rare events are missing: give a number of sweeps in place of target-error"),
          {{.name = target.observable}});
    }
    if (estimate.error && *estimate.error <= target.relative * std::abs(estimate.mean.value_or(0)))
      return;
    result.warn(concat(target.observable, " missed the target error of ", target.relative,
                       "; allow more ", goal_ < limit() ? "realizations" : "sweeps"),
                {});
  }

  const ScanPoint* point_;
  const ScanOptions* options_;
  Identity identity_;  // the physics, the sampling and the observables
  std::uint64_t physics_;
  Parameters sampling_;
  std::uint64_t warmup_ = 0;
  double cost_ = 0;  // of a sweep
  std::size_t channels_ = 0;
  std::vector<Realization> samples_;
  std::vector<Record> chains_;
  std::uint64_t goal_ = 0;  // measured sweeps per chain
  double expected_ = 0;     // the sweeps that the target error seems to need
  bool done_ = false;
};

}  // namespace meron::detail
