/// @file
/// What a simulation or an exact diagonalisation found.
#pragma once

#include <cstddef>
#include <map>
#include <ostream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/statistics/estimate.hpp"
#include "meron/statistics/report.hpp"
#include "meron/support/compiled.hpp"
#include "meron/support/error.hpp"

namespace meron {

struct Observable {
  std::string name;
  Estimate estimate;

  friend bool operator==(const Observable&, const Observable&) = default;
};

/// An observable with many rows, such as a correlation against distance.
struct Table {
  std::string name;
  std::vector<Column> columns;   ///< The coordinates of the rows.
  std::vector<Estimate> values;  ///< One per row, without an autocorrelation time.
  /// Only of a sampled table with a column `tau`, or with KeepTableBins, as [bin][row]:
  /// independent samples of equal weight. Their mean is the table's, and their covariance over
  /// their number is that of the means. A row without an error has its mean, or 0, in all.
  std::vector<std::vector<double>> bins{};

  friend bool operator==(const Table&, const Table&) = default;
};

namespace detail {

template <class Named>
const Named& require_named(const std::vector<Named>& items, std::string_view name,
                           std::string_view kind) {
  if (const Named* item = find_named(items, name)) return *item;
  std::string names;
  for (const Named& item : items) names += (names.empty() ? "" : ", ") + item.name;
  refuse("there is no ", kind, " named '", name, "'; ",
         names.empty() ? "add an estimator that measures it" : "choose from " + names);
}

/// Left-aligned columns, two spaces apart.
MERON_INLINE void print_aligned(std::ostream& out,
                                const std::vector<std::vector<std::string>>& rows);

}  // namespace detail

struct Result {
  /// An observable or a table that a warning casts doubt on.
  struct Subject {
    std::string name;
    std::vector<std::size_t> rows{};  ///< Of a table, in rising order. None stands for all.

    friend bool operator==(const Subject&, const Subject&) = default;
  };

  std::vector<Observable> observables{};  ///< In the order of the estimators.
  std::vector<Table> tables{};
  std::vector<std::string> warnings{};  ///< Reasons to doubt the numbers, each with a remedy.
  /// What each warning is about. One that is not listed here casts doubt on every value.
  std::map<std::string, std::vector<Subject>> subjects{};

  /// Adds a warning that casts doubt only on the values that it is `about`, which may be none.
  void warn(std::string warning, std::vector<Subject> about) {
    subjects[warning] = std::move(about);
    warnings.push_back(std::move(warning));
  }

  /// @throws InputError if there is no such observable.
  [[nodiscard]] const Estimate& operator[](std::string_view name) const {
    return detail::require_named(observables, name, "observable").estimate;
  }
  /// @throws InputError if there is no such table.
  [[nodiscard]] const Table& table(std::string_view name) const {
    return detail::require_named(tables, name, "table");
  }
  /// Whether there is an observable or a table of this name.
  [[nodiscard]] bool contains(std::string_view name) const {
    return detail::find_named(observables, name) != nullptr ||
           detail::find_named(tables, name) != nullptr;
  }

  /// The warnings that concern an observable, or any row of a table. A sound one has none.
  /// @throws InputError if there is no such observable or table.
  [[nodiscard]] std::vector<std::string> doubts(std::string_view name) const;
  /// For each row of a table, whether a warning concerns it.
  /// @throws InputError if there is no such table.
  [[nodiscard]] std::vector<bool> doubtful_rows(std::string_view name) const;

  friend bool operator==(const Result&, const Result&) = default;
};

namespace detail {

MERON_INLINE void print_table(std::ostream& out, const Table& table,
                              const std::vector<bool>& doubtful);

}  // namespace detail

inline std::ostream& operator<<(std::ostream& out, const Table& table) {
  detail::print_table(out, table, std::vector<bool>(table.values.size()));
  return out;
}

/// The observables, the tables and the warnings, for people to read. A value that a warning
/// concerns is marked "doubtful".
MERON_INLINE std::ostream& operator<<(std::ostream& out, const Result& result);

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/statistics/result_inl.hpp"
#endif
