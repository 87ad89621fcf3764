/// @file
/// The average of results over realisations of disorder.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <iterator>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/statistics/result.hpp"
#include "meron/statistics/symptoms.hpp"
#include "meron/statistics/table_bins.hpp"

namespace meron {
namespace detail {

/// The error that the chains alone give to the mean of `estimates`.
inline double sampling_error(std::span<const Estimate> estimates) {
  double squares = 0;
  for (const Estimate& estimate : estimates) squares += std::pow(estimate.error.value_or(0), 2);
  return std::sqrt(squares) / static_cast<double>(estimates.size());
}

/// The scatter of the means includes their sampling noise. With few of them it may come out below
/// that noise by chance, and then the noise is the error. τ is the mean of those known.
inline Estimate average(std::span<const Estimate> estimates) {
  const auto n = static_cast<double>(estimates.size());
  const double origin = estimates.front().mean.value_or(0);
  double shift = 0;
  double taus = 0;
  double timed = 0;
  bool all_errors = true;
  for (const Estimate& estimate : estimates) {
    if (!estimate.mean) return {};
    shift += (*estimate.mean - origin) / n;
    taus += estimate.tau.value_or(0);
    timed += estimate.tau ? 1 : 0;
    all_errors = all_errors && estimate.error;
  }
  double squares = 0;
  for (const Estimate& estimate : estimates) {
    squares += std::pow(estimate.mean.value_or(0) - origin - shift, 2);
  }
  const double scatter = n > 1 ? std::sqrt(squares / (n * (n - 1))) : 0;
  Estimate result{.mean = origin + shift};
  if (all_errors) result.error = std::max(scatter, sampling_error(estimates));
  if (timed > 0) result.tau = taus / timed;
  return result;
}

/// A sample reports no sign if it has no sign problem, and no winding round an axis that dilution
/// has cut. Anything else that is missing has no estimate.
inline Estimate estimate_if_missing(const std::string& name) {
  if (name == "average_sign") return {.mean = 1, .error = 0};
  if (name.starts_with("winding_squared_")) return {.mean = 0, .error = 0};
  return {};
}

inline bool has_average(std::span<const Result> results, const std::string& name) {
  return estimate_if_missing(name).mean ||
         std::ranges::all_of(results, [&](const Result& result) { return result.contains(name); });
}

/// An observable in each result.
inline std::vector<Estimate> estimates_of(std::span<const Result> results,
                                          const std::string& name) {
  std::vector<Estimate> estimates;
  for (const Result& result : results) {
    const Observable* observable = find_named(result.observables, name);
    estimates.push_back(observable != nullptr ? observable->estimate : estimate_if_missing(name));
  }
  return estimates;
}

inline void average_tables(std::span<const Result> results, bool all_bins, Result& mean) {
  for (const Table& first : results.front().tables) {
    std::vector<const Table*> tables;
    for (const Result& result : results) {
      const Table* table = find_named(result.tables, first.name);
      if (table != nullptr && table->columns == first.columns) tables.push_back(table);
    }
    if (tables.size() < results.size()) {
      mean.warn(
          first.name + " is left out, as its rows differ between realizations; run them one by one",
          {});
      continue;
    }
    Table& table = mean.tables.emplace_back(first);
    std::vector<Estimate> estimates(tables.size());
    for (std::size_t row = 0; row < table.values.size(); ++row) {
      for (std::size_t k = 0; k < tables.size(); ++k) estimates[k] = tables[k]->values.at(row);
      table.values[row] = average(estimates);
    }
    // The realisations are the samples. A single one keeps its own bins.
    const std::size_t most = most_table_bins(table.columns, all_bins);
    if (most == 0 || tables.size() == 1) continue;
    EqualBins(std::vector<double>(tables.size(), 1), most)
        .fill(table, [&](std::size_t row, std::size_t k) {
          return tables[k]->values[row].mean.value_or(0) - table.values[row].mean.value_or(0);
        });
  }
}

/// Adds a subject to a list, or its rows to those that the list has.
inline void merge_subject(std::vector<Result::Subject>& subjects, const Result::Subject& more) {
  const auto known = std::ranges::find(subjects, more.name, &Result::Subject::name);
  if (known == subjects.end()) return subjects.push_back(more);
  std::vector<std::size_t> rows;
  if (!known->rows.empty() && !more.rows.empty()) {
    std::ranges::set_union(known->rows, more.rows, std::back_inserter(rows));
  }
  known->rows = std::move(rows);
}

/// The warnings of realisations that open with the same words.
struct WarningKind {
  std::string name;  ///< Those words.
  std::string example;
  std::size_t count = 0;
  bool general = false;  ///< Whether one of them is about every value.
  std::vector<Result::Subject> subjects{};

  void add(const Result& result, const std::string& warning, const Result& mean) {
    ++count;
    const auto about = result.subjects.find(warning);
    general = general || about == result.subjects.end();
    if (general) return;
    for (const Result::Subject& subject : about->second) {
      if (mean.contains(subject.name)) merge_subject(subjects, subject);
    }
  }
};

/// What is too rare to be seen in one realisation is lost in the scatter between them. So only
/// averages that still have an error of 0 are doubtful for having never changed.
inline void warn_of_constants(const std::vector<Result::Subject>& subjects, Result& mean) {
  Symptoms symptoms;
  for (const auto& [name, rows] : subjects) {
    if (rows.empty() && mean[name].error == 0) symptoms.add(Symptom::never_changed, name);
    for (const std::size_t row : rows) {
      if (mean.table(name).values.at(row).error != 0) continue;
      symptoms.add(Symptom::never_changed, name, row);
    }
  }
  symptoms.warn(mean);
}

/// Whether a result has an error bar for an observable, or for a row of a table, that covers a
/// term.
inline bool resolves(const Result& result, const std::string& name,
                     std::optional<std::size_t> row) {
  if (!result.contains(name)) return false;
  if ((row ? result.table(name).values.at(*row) : result[name]).error == 0) return false;
  return std::ranges::none_of(result.subjects, [&](const auto& entry) {
    if (!entry.first.starts_with(wording_of(Symptom::unresolved).opening)) return false;
    const Result::Subject* subject = find_named(entry.second, name);
    return subject != nullptr && (!row || std::ranges::binary_search(subject->rows, *row));
  });
}

/// Likewise, one realisation that resolves a value gives the average an error that covers a term.
inline void warn_of_unresolved(std::span<const Result> results,
                               const std::vector<Result::Subject>& subjects, Result& mean) {
  Symptoms symptoms;
  for (const Result::Subject& subject : subjects) {
    const auto by_none = [&](std::optional<std::size_t> row) {
      return std::ranges::none_of(
          results, [&](const Result& result) { return resolves(result, subject.name, row); });
    };
    if (subject.rows.empty() && by_none({})) symptoms.add(Symptom::unresolved, subject.name);
    for (const std::size_t row : subject.rows) {
      if (by_none(row)) symptoms.add(Symptom::unresolved, subject.name, row);
    }
  }
  symptoms.warn(mean);
}

/// One example of each kind of warning, with the number of results that have it. It concerns all
/// that any of them does.
inline void count_warnings(std::span<const Result> results, Result& mean) {
  std::vector<WarningKind> kinds;
  for (const Result& result : results) {
    for (const std::string& warning : result.warnings) {
      const std::string opening = warning.substr(0, 18);
      if (find_named(kinds, opening) == nullptr) kinds.push_back({opening, warning});
      std::ranges::find(kinds, opening, &WarningKind::name)->add(result, warning, mean);
    }
  }
  for (const WarningKind& kind : kinds) {
    const std::string warning =
        concat("in ", kind.count, " of ", results.size(), " realizations: ", kind.example);
    if (kind.general) {
      mean.warnings.push_back(warning);
    } else if (kind.example.starts_with(wording_of(Symptom::never_changed).opening)) {
      warn_of_constants(kind.subjects, mean);
    } else if (kind.example.starts_with(wording_of(Symptom::unresolved).opening)) {
      warn_of_unresolved(results, kind.subjects, mean);
    } else {
      mean.warn(warning, kind.subjects);
    }
  }
}

inline void warn_of_few_realizations(std::size_t count, Result& mean) {
  if (count == 1) {
    mean.warnings.emplace_back(
        "this is one realization, so the errors leave out the scatter of the disorder; use more");
  } else if (count < 8) {
    mean.warnings.push_back(concat("the errors are rough, as ", count,
                                   " realizations hardly show their scatter; use at least 8"));
  }
}

}  // namespace detail

/// The disorder average of one result per realisation, with errors that include their scatter.
/// They are the bins of its tables in τ, or with `all_table_bins` of all.
inline Result average_realizations(std::span<const Result> results, bool all_table_bins = false) {
  if (results.empty()) detail::refuse("realizations = 0 is not allowed; give at least 1");
  Result mean;
  for (const Result& result : results) {
    for (const Observable& observable : result.observables) {
      const std::string& name = observable.name;
      if (mean.contains(name)) continue;
      mean.observables.push_back({name, detail::average(detail::estimates_of(results, name))});
      if (detail::has_average(results, name)) continue;
      mean.warn(name + " has no average, as some realizations do not have it", {{.name = name}});
    }
  }
  detail::average_tables(results, all_table_bins, mean);
  detail::count_warnings(results, mean);
  detail::warn_of_few_realizations(results.size(), mean);
  return mean;
}

}  // namespace meron
