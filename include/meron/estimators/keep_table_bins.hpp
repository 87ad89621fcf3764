/// @file
/// Asks for the bins of all tables.
#pragma once

#include <cstddef>
#include <span>
#include <string_view>

#include "meron/estimators/estimator.hpp"

namespace meron {

/// Among the estimators, it gives Table::bins to every table and not only to those in τ. It
/// measures nothing, so a checkpoint fits with and without it.
struct KeepTableBins {
  static constexpr std::string_view key = "table_bins";

  static std::size_t prepare(const System& /*system*/) { return 0; }
  static void configuration(const Snapshot& /*snapshot*/, std::span<double> /*sums*/) {}
  static void report(const System& /*system*/, Report& report) { report.keep_table_bins(); }
  void exact(auto& /*exact*/) const {}
};

}  // namespace meron
