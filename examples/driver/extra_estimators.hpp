// The estimators of a problem that are not in the library's catalogue.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "meron/entanglement.hpp"
#include "meron/estimators/keep_table_bins.hpp"
#include "meron/exact/exact_report.hpp"
#include "meron/fixed_density.hpp"
#include "own_observables.hpp"
#include "problems.hpp"

namespace driver {

// Records each sweep, and asks OwnObservables for its sums.
class OwnEstimator {
 public:
  static constexpr std::string_view key = "observables";

  explicit OwnEstimator(std::shared_ptr<const OwnObservables> own) : own_(std::move(own)) {}

  std::size_t prepare(const meron::System& system);
  void cluster(const meron::Cluster& cluster) { sweep_.add(cluster); }
  void configuration(const meron::Snapshot& snapshot, std::span<double> sums);
  void report(const meron::System& system, meron::Report& report) const;
  void exact(meron::ExactReport<>& exact) const;

 private:
  std::shared_ptr<const OwnObservables> own_;
  std::shared_ptr<const SweptSystem> system_;
  std::shared_ptr<const OwnLayout> layout_;
  RecordedSweep sweep_{nullptr};
};

using ExtraEstimators = meron::detail::Selection<OwnEstimator, meron::KeepTableBins,
                                                 meron::RenyiEntropy, meron::FixedDensity>;

// They follow those of Problem::observables.
ExtraEstimators extra_estimators(const Problem& problem);

}  // namespace driver
