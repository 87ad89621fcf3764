/// @file
/// What one rare configuration may add to the library's observables; see Report::set_term_size.
///
/// Sums over flips give terms as small as e^{-βμ}. Their scatter makes a tiny error bar, which says
/// nothing of the configurations with terms of full size that the run has not met.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/statistics/report.hpp"

namespace meron::detail {

/// One particle more or less changes a mean over the sites by 1/V. Integrals over a short β have
/// smaller terms, and so have the values that only a weak on-site energy moves, some in second
/// order.
inline double term_size(const System& system) {
  const double energy = system.field() > 0 ? system.field() : std::abs(system.U);
  const double weak = energy > 0 ? std::min(1.0, system.beta() * energy) : 1;
  return weak * weak * std::min(1.0, system.beta()) / system.volume();
}

/// Of a squared winding or a condensate, which one pair in a nearly full lattice changes by about
/// 1. Where the field cannot make pairs, only the small terms of long clusters can come.
inline double collective_term_size(const System& system) {
  const bool makes_pairs = system.field() > 0 && system.U <= 2 * system.field();
  return term_size(system) * (makes_pairs ? system.volume() : 1);
}

/// Of two spins, whether a long cluster that winds round time carries spin rather than pairs.
inline bool spin_prevails(const System& system) {
  return system.spin_field + (system.U / 2) > system.charge_field;
}

/// The terms of a value.
struct TermSize {
  double size;
  bool bounded = false;  ///< Whether none is larger than the value's distance from `origin`.
  double origin = 0;
};

/// One entry for an observable, or one for each row of a table.
inline void set_terms(Report& report, const std::string& name, std::vector<TermSize> rows) {
  report.set_term_sizes(name, [rows = std::move(rows)](std::span<const double> values) {
    std::vector<double> sizes(rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const auto [size, bounded, origin] = rows[row];
      sizes[row] = bounded ? std::min(size, std::abs(values[row] - origin)) : size;
    }
    return sizes;
  });
}

enum class Diagonal : std::uint8_t { density, spin };

/// The terms of the density or the spin.
class DiagonalTerms {
 public:
  DiagonalTerms(Diagonal which, const System& system) : system_(&system) {
    const bool spin = which == Diagonal::spin && system.layers == 2;
    unit_ = spin ? 1 : system.layers;
    minor_ = system.layers == 2 && (spin ? system.spin_field <= system.charge_field
                                         : system.charge_field <= system.spin_field);
    const double own = spin ? system.spin_field : system.charge_field;
    minor_variance_ = minor_ && (own == 0 || spin != spin_prevails(system));
    const double cost =
        spin ? -system.U - (2 * system.spin_field) : system.U - (2 * system.charge_field);
    if (system.has_loops) decay_ = std::max(0.0, cost);
  }

  /// For the mean over the lattice, which is `symmetric` without a field.
  void set_mean(Report& report, const std::string& name, double symmetric) const {
    set_terms(report, name, {{unit_ * term_size(*system_), minor_, symmetric}});
  }
  /// For the variance of that mean.
  void set_susceptibility(Report& report, const std::string& name) const {
    set_terms(report, name, {{square(), minor_variance_}});
  }

  /// For the table of the means on each site. An isolated site is solved exactly.
  void set_local(Report& report, const std::string& name, double symmetric) const {
    std::vector<TermSize> rows;
    for (Site site = 0; site < system_->graph.sites(); ++site) {
      const bool isolated = system_->graph.neighbours(site).empty();
      rows.push_back({isolated ? 0 : system_->volume() * term_size(*system_), minor_, symmetric});
    }
    set_rows(report, name, std::move(rows));
  }

  /// For a table of correlations against distance, or against k and perhaps τ.
  void set_correlation(Report& report, const std::string& name) const {
    const std::vector<Column>& columns = find_named(report.tables(), name)->columns;
    const Column* distance = find_named(columns, "distance");
    const Column* tau = find_named(columns, "tau");
    std::vector<TermSize> rows;
    for (std::size_t row = 0; row < columns.front().values.size(); ++row) {
      if (distance != nullptr) {  // On one site of one layer it is ¼ less the square of the mean.
        rows.push_back({square() / 2, system_->layers == 1 && distance->values[row] == 0, 0.25});
        continue;
      }
      const bool uniform = std::ranges::all_of(
          columns, [&](const Column& column) { return &column == tau || column.values[row] == 0; });
      const double time = tau == nullptr || uniform ? 0 : tau->values[row];
      rows.push_back({square() * std::exp(-decay_ * std::min(time, system_->beta() - time)),
                      minor_variance_ && uniform});
    }
    set_rows(report, name, std::move(rows));
  }

  /// For a table with a row for each pair of sites, which is no mean over V of them.
  void set_matrix(Report& report, const std::string& name) const {
    const Graph& graph = system_->graph;
    std::vector<TermSize> rows;
    for (Site i = 0; i < graph.sites(); ++i) {
      for (Site j = 0; j < graph.sites(); ++j) {
        const bool isolated = graph.neighbours(i).empty() || graph.neighbours(j).empty();
        rows.push_back({isolated ? 0 : system_->volume() * square() / 2,
                        system_->layers == 1 && i == j, 0.25});
      }
    }
    set_rows(report, name, std::move(rows));
  }

 private:
  [[nodiscard]] double square() const { return unit_ * unit_ * term_size(*system_); }

  void set_rows(Report& report, const std::string& name, std::vector<TermSize> rows) const {
    if (system_->field() > 0) report.expect_change(name);
    set_terms(report, name, std::move(rows));
  }

  const System* system_;
  double unit_;  // the change of the total at a flip of all layers
  /// Of two spins, whether the other of the two has the stronger field. That weighs down all terms
  /// of the total, which come from clusters that wind round time, so none stands out from the mean.
  bool minor_;
  bool minor_variance_;  // that holds for the variance too, unless U lets the weaker field prevail
  double decay_ = 0;     // a loop that spans the time τ has terms of at most e^{-decay τ}
};

}  // namespace meron::detail
