/// @file
/// The measurements of a point's realisations, as bins or, in far less memory, as their result.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "meron/run/scan_result.hpp"
#include "meron/statistics/analyse.hpp"
#include "meron/support/archive.hpp"

namespace meron::detail {

struct SampleResult {
  Result result{};
  std::uint64_t sweeps = 0;         ///< Of all chains together.
  std::uint64_t fewest_sweeps = 0;  ///< Of one chain.
};

/// One realisation. It is open while it has its bins. A chain that runs again from its start
/// repeats its numbers, so of two records of it the longer one stays.
class Sample {
 public:
  [[nodiscard]] bool is_open() const { return raw_.has_value(); }
  [[nodiscard]] bool has_result() const { return raw_ || closed_; }

  /// One that is `averaged` with others is itself a bin of their tables, and keeps none in its own.
  void open(Report report, std::size_t channels, std::size_t chains, bool averaged = false) {
    averaged_ = averaged;
    raw_ = Realization{std::move(report), {chains, Binning(channels)}};
  }

  /// Loads a saved Binning into an open sample, and returns its sweeps.
  std::uint64_t record(std::size_t chain, std::string saved_bins) {
    Binning& held = raw_.value().chains.at(chain);
    Binning bins(held.channels());
    restore(bins, std::move(saved_bins));
    const std::uint64_t sweeps = bins.count();
    if (sweeps >= held.count()) held = std::move(bins);
    return sweeps;
  }

  /// Keeps only the result.
  void close() {
    if (!raw_) return;
    closed_ = result();
    raw_.reset();
  }

  [[nodiscard]] SampleResult result() const {
    if (!raw_) return closed_.value();
    SampleResult fresh{.fewest_sweeps = raw_->chains.front().count()};
    for (const Binning& chain : raw_->chains) {
      fresh.sweeps += chain.count();
      fresh.fewest_sweeps = std::min(fresh.fewest_sweeps, chain.count());
    }
    if (closed_ && closed_->sweeps > fresh.sweeps) return *closed_;
    fresh.result = analyse(raw_->report, raw_->chains);
    for (Table& table : fresh.result.tables) {
      if (averaged_) table.bins.clear();
    }
    return fresh;
  }

  /// Without chains if it is not open.
  [[nodiscard]] Realization take_bins() { return std::move(raw_).value_or(Realization{}); }

  bool is_guess = false;  ///< Whether it was opened with a chain that searches.

 private:
  std::optional<Realization> raw_;
  std::optional<SampleResult> closed_;
  bool averaged_ = false;
};

}  // namespace meron::detail
