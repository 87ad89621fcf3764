/// @file
/// What a simulation or an exact diagonalisation found.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "meron/statistics/estimate.hpp"
#include "meron/statistics/report.hpp"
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
inline void print_aligned(std::ostream& out, const std::vector<std::vector<std::string>>& rows) {
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t k = 0; k < row.size(); ++k) widths[k] = std::max(widths[k], row[k].size());
  }
  for (const auto& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      out << row[k] << std::string(k + 1 < row.size() ? widths[k] + 2 - row[k].size() : 0, ' ');
    }
    out << '\n';
  }
}

}  // namespace detail

struct Result {
  std::vector<Observable> observables{};  ///< In the order of the estimators.
  std::vector<Table> tables{};
  std::vector<std::string> warnings{};  ///< Reasons to doubt the numbers, each with a remedy.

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

  friend bool operator==(const Result&, const Result&) = default;
};

inline std::ostream& operator<<(std::ostream& out, const Table& table) {
  std::vector<std::vector<std::string>> rows(table.values.size() + 1);
  for (const Column& column : table.columns) {
    rows[0].push_back(column.name);
    for (std::size_t k = 0; k < table.values.size(); ++k) {
      rows[k + 1].push_back(detail::with_digits(column.values.at(k), 6));
    }
  }
  rows[0].push_back(table.name);
  for (std::size_t k = 0; k < table.values.size(); ++k) {
    rows[k + 1].push_back(to_string(table.values[k]));
  }
  detail::print_aligned(out, rows);
  return out;
}

/// The observables, the tables and the warnings, for people to read.
inline std::ostream& operator<<(std::ostream& out, const Result& result) {
  std::vector<std::vector<std::string>> rows{{"observable", "value"}};
  bool sampled = false;
  for (const Observable& observable : result.observables)
    sampled |= observable.estimate.tau.has_value();
  if (sampled) rows.front().emplace_back("tau");
  for (const auto& [name, estimate] : result.observables) {
    rows.push_back({name, to_string(estimate)});
    if (estimate.tau) rows.back().push_back(detail::with_decimals(*estimate.tau, 1));
    if (sampled && estimate.error == 0) rows.back().emplace_back("never changed");
  }
  detail::print_aligned(out, rows);
  for (const Table& table : result.tables) out << '\n' << table;
  for (const std::string& warning : result.warnings) out << "warning: " << warning << '\n';
  return out;
}

}  // namespace meron
