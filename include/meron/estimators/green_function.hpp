/// @file
/// The one-particle Green function of fermions on loops.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/equal_time.hpp"
#include "meron/estimators/estimator.hpp"
#include "meron/estimators/green_tables.hpp"
#include "meron/estimators/green_terms.hpp"
#include "meron/estimators/loop_grid.hpp"
#include "meron/estimators/worm_passes.hpp"

namespace meron {

/// G = ⟨c_i(τ) c†_j(0)⟩ of the first layer: the tables `green_function` against x_j - x_i and τ,
/// `green_function_k` against k and τ, and `momentum_distribution`. The ends of τ mean 0⁺ and β⁻.
class GreenFunction {
 public:
  static constexpr std::string_view key = "green_function";
  static constexpr std::array<std::string_view, 2> aliases{detail::GreenTables::in_momentum,
                                                           detail::GreenTables::occupation};
  static constexpr Needs needs{.fermion_loops = true};
  static constexpr int default_intervals = 16;

  GreenFunction() = default;
  /// Measures at τ = 0, β/intervals, ..., β, for pairs of sites at most `range` cells apart along
  /// each axis. By default that is 16 in one dimension, 5 in two and 2 in three. The tables against
  /// k have the `waves`.
  explicit GreenFunction(int intervals, std::optional<int> range = {}, WaveVectors waves = {})
      : intervals_(intervals), range_(range), waves_(std::move(waves)) {}

  std::size_t prepare(const System& system) {
    detail::require_continuous_time(key, system);
    system.require(Feature::fermion_loops, key);
    const Graph& written = system.translation ? system.translation->written : system.graph;
    tables_ = std::make_shared<const Tables>(written, system.beta(), intervals_, range_, waves_);
    sites_ = system.graph.sites();
    grid_ = detail::LoopGrid(system.graph, tables_->intervals());
    passes_ = detail::WormPasses(tables_->pairs(), tables_->intervals());
    layer_.reset();
    return tables_->sums();
  }

  void fermion_loop(const detail::FermionLoop& loop) {
    if (!layer_)
      layer_ = loop.action != nullptr ? detail::FirstLayer(*loop.action) : detail::FirstLayer();
    vertices_ = loop.worms_shown > 0 ? sites_ + loop.lines->bonds() : full_effort * sites_;
    loop.open != nullptr ? passes_.add(loop, *layer_) : grid_.add(loop, *layer_);
  }

  void configuration(const Snapshot& snapshot, std::span<double> sums) {
    passes_.take(sums);
    if (!grid_.empty()) {
      grid_.weigh(snapshot.factor);
      const std::size_t times = tables_->intervals();
      const std::size_t pairs = tables_->pairs().size() * times * grid_.branches();
      const std::size_t effort = std::min(full_effort, vertices_ / sites_);
      const std::size_t most = effort < full_effort ? std::min(times, 2 * effort) : times;
      const std::size_t origins =
          std::clamp<std::size_t>(terms_per_site * effort / full_effort * sites_ / pairs, 1, most);
      for (Site site = 0; site < sites_; ++site) {
        const auto near = tables_->pairs().of(site);
        add_sources(site, near.first(1), std::min(most, local_origins), sums);
        add_sources(site, near.subspan(1), origins, sums);
      }
    }
    grid_.clear();
  }

  void report(const System& system, Report& report) const {
    report.add_setting(detail::concat("time-intervals of ", key), detail::concat(intervals_));
    report.add_setting("green-range", detail::concat(tables_->pairs().range()));
    if (!waves_.points.empty()) {
      report.add_setting(detail::option_name(waves_), tables_->chosen_waves());
    }
    tables_->for_each_table([&](const char* name, std::vector<Column> columns, auto values) {
      report.set_term_sizes(name, detail::GreenTerms(system, columns));
      if (system.field() > 0) report.expect_change(name);
      report.add_table(name, std::move(columns), [tables = tables_, values](Averages mean) {
        std::vector<double> sums(tables->sums());
        for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = mean[k];
        return ((*tables).*values)(sums);
      });
      // With the worm no term is large, and the rule of their sizes covers rows with few of them.
      report.expect_outliers(name, system.shows_open_loops ? 1 : 0.25);
    });
    report.add_check([tables = tables_](Result& result) { tables->check_range(result); });
    if (system.field() > 0 && !system.shows_open_loops)
      report.add_check(detail::warn_of_closed_loops);
  }

  void exact(auto& exact) const {
    const System& system = exact.system();
    detail::require_continuous_time(key, system);
    const Tables tables(system.graph, system.beta(), intervals_, range_, waves_);
    const auto green = exact.solver().green_function(tables.times());
    const std::vector<double> sums =
        tables.sums_of([&](std::size_t k, Site i, Site j) { return green[k](i, j); });
    tables.for_each_table([&](const char* name, std::vector<Column> columns, auto values) {
      exact.add_table(name, std::move(columns), (tables.*values)(sums));
    });
    exact.add_check([&](Result& result) { tables.check_range(result); });
  }

 private:
  using Tables = detail::GreenTables;

  /// Sources at neighbouring times are alike, so a few origins per site give most of the precision.
  static constexpr std::size_t terms_per_site = 2000;
  static constexpr std::size_t local_origins = 16;
  /// With fewer vertices per site, sweeps are cheap and sources more alike. Where worms share the
  /// work there are then fewer origins. That is no bias, since a shift in time keeps the number.
  static constexpr std::size_t full_effort = 8;

  /// The origins are evenly spaced, and shifted from site to site.
  void add_sources(Site site, std::span<const detail::NearPairs::Pair> pairs, std::size_t origins,
                   std::span<double> sums) {
    const std::size_t times = tables_->intervals();
    const std::size_t shift = detail::scramble(site) % times;
    const double share = 1 / static_cast<double>(origins);
    for (std::size_t branch = 0; branch < grid_.branches(); ++branch) {
      for (std::size_t origin = 0; origin < origins; ++origin) {
        const std::size_t time = (shift + (origin * times / origins)) % times;
        grid_.add_terms(branch, site, time, pairs, share, sums);
      }
    }
  }

  int intervals_ = default_intervals;
  std::optional<int> range_;
  WaveVectors waves_;
  std::shared_ptr<const Tables> tables_;
  Site sites_ = 0;
  std::size_t vertices_ = 0;
  std::optional<detail::FirstLayer> layer_;
  detail::LoopGrid grid_;
  detail::WormPasses passes_;
};

}  // namespace meron
