/// @file
/// Which values of a result are doubtful, and its printed form.
#pragma once

#include <algorithm>
#include <cstddef>
#include <ostream>
#include <string>
#include <string_view>
#include <vector>

#include "meron/statistics/result.hpp"

namespace meron {

namespace detail {

MERON_INLINE void print_aligned(std::ostream& out,
                                const std::vector<std::vector<std::string>>& rows) {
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

MERON_INLINE void print_table(std::ostream& out, const Table& table,
                              const std::vector<bool>& doubtful) {
  std::vector<std::vector<std::string>> rows(table.values.size() + 1);
  for (const Column& column : table.columns) {
    rows[0].push_back(column.name);
    for (std::size_t k = 0; k < table.values.size(); ++k) {
      rows[k + 1].push_back(with_digits(column.values.at(k), 6));
    }
  }
  rows[0].push_back(table.name);
  for (std::size_t k = 0; k < table.values.size(); ++k) {
    rows[k + 1].push_back(to_string(table.values[k]));
    if (doubtful[k]) rows[k + 1].emplace_back("doubtful");
  }
  print_aligned(out, rows);
}

}  // namespace detail

MERON_INLINE std::vector<std::string> Result::doubts(std::string_view name) const {
  if (!contains(name)) detail::require_named(observables, name, "observable");
  std::vector<std::string> found;
  for (const std::string& warning : warnings) {
    const auto about = subjects.find(warning);
    if (about == subjects.end() || detail::find_named(about->second, name) != nullptr) {
      found.push_back(warning);
    }
  }
  return found;
}

MERON_INLINE std::vector<bool> Result::doubtful_rows(std::string_view name) const {
  std::vector<bool> doubtful(table(name).values.size());
  for (const std::string& warning : doubts(name)) {
    const auto about = subjects.find(warning);
    const Subject* subject =
        about == subjects.end() ? nullptr : detail::find_named(about->second, name);
    if (subject == nullptr || subject->rows.empty()) {
      doubtful.assign(doubtful.size(), true);
      break;
    }
    for (const std::size_t row : subject->rows) doubtful.at(row) = true;
  }
  return doubtful;
}

MERON_INLINE std::ostream& operator<<(std::ostream& out, const Result& result) {
  std::vector<std::vector<std::string>> rows{{"observable", "value"}};
  bool sampled = false;
  for (const Observable& observable : result.observables)
    sampled |= observable.estimate.tau.has_value();
  if (sampled) rows.front().emplace_back("tau");
  for (const auto& [name, estimate] : result.observables) {
    rows.push_back({name, to_string(estimate)});
    if (estimate.tau) rows.back().push_back(detail::with_decimals(*estimate.tau, 1));
    std::string remark = sampled && estimate.error == 0 ? "never changed" : "";
    if (!result.doubts(name).empty()) remark += remark.empty() ? "doubtful" : ", doubtful";
    if (!remark.empty()) rows.back().push_back(remark);
  }
  detail::print_aligned(out, rows);
  for (const Table& table : result.tables) {
    detail::print_table(out << '\n', table, result.doubtful_rows(table.name));
  }
  for (const std::string& warning : result.warnings) out << "warning: " << warning << '\n';
  return out;
}

}  // namespace meron
