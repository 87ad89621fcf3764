/// @file
/// What one rare configuration may add to the Green function.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "meron/estimators/green_tables.hpp"
#include "meron/estimators/term_sizes.hpp"
#include "meron/statistics/symptoms.hpp"

namespace meron::detail {

/// The Report::TermSizes of one of the tables.
///
/// A term counts for both directions of its pair, and the WormShare lets it reach about 4. Towards
/// β/2 the terms die away as the table itself does from its nearer end. They do so more slowly if
/// the field competes with U or with another field, where the worm bounds only some of them, and in
/// more layers, where the table falls mainly because its terms get rare. Without the worm, an arc
/// that winds round time gains up to e^{β|μ|}.
class GreenTerms {
 public:
  GreenTerms(const System& system, const std::vector<Column>& columns)
      : size_(8 * term_size(system)), rows_per_time_(columns.front().values.size()) {
    if (const Column* tau = find_named(columns, "tau")) {
      rows_per_time_ = static_cast<std::size_t>(std::ranges::count(tau->values, 0));
    }
    const bool competes = (system.charge_field > 0 && (system.spin_field > 0 || system.U > 0)) ||
                          (system.spin_field > 0 && system.U < 0);
    power_ = system.layers > 2 ? 1.0 / system.layers : (competes ? 0.5 : 1);
    if (!system.shows_open_loops) winding_ = std::expm1(system.beta() * system.field());
  }

  std::vector<double> operator()(std::span<const double> values) const {
    std::vector<double> largest(values.size() / rows_per_time_);
    for (std::size_t row = 0; row < values.size(); ++row) {
      double& at_time = largest[row / rows_per_time_];
      at_time = std::max(at_time, std::abs(values[row]));
    }
    std::vector<double> sizes;
    for (std::size_t k = 0; k < largest.size(); ++k) {
      const double decay =
          largest.size() == 1 ? 1 : std::max(largest[k], largest[largest.size() - 1 - k]);
      sizes.insert(sizes.end(), rows_per_time_, size_ * (std::pow(decay, power_) + winding_));
    }
    return sizes;
  }

 private:
  double size_;
  std::size_t rows_per_time_;
  double power_ = 1;
  double winding_ = 0;
};

/// Names the cause and the remedy where rows are unresolved for want of a worm.
inline void warn_of_closed_loops(Result& result) {
  std::vector<Result::Subject> rows;
  for (const auto& [warning, subjects] : result.subjects) {
    if (!warning.starts_with(wording_of(Symptom::unresolved).opening)) continue;
    for (const char* name :
         {GreenTables::in_space, GreenTables::in_momentum, GreenTables::occupation}) {
      if (const Result::Subject* subject = find_named(subjects, name)) rows.push_back(*subject);
    }
  }
  if (rows.empty()) return;
  result.warn(
      concat("without a worm in the field, large terms may be missing from ", names_of(rows),
             "; use method = auto, and start afresh if the checkpoint is of release 1.1.0"),
      rows);
}

}  // namespace meron::detail
