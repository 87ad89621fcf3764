/// @file
/// Results, tables and bins as CSV. An empty field means "no estimate".
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "meron/run/scan_result.hpp"
#include "meron/statistics/jackknife.hpp"

namespace meron {
namespace detail {

/// Rows whose columns appear as they are first set.
class CsvSheet {
 public:
  void next_row() { go_to_row(rows_.size()); }
  void go_to_row(std::size_t row) {
    rows_.resize(std::max(rows_.size(), row + 1));
    row_ = row;
  }

  void set(const std::string& column, const std::string& text) {
    const auto [entry, added] = index_.try_emplace(column, header_.size());
    if (added) header_.push_back(column);
    rows_[row_].resize(header_.size());
    rows_[row_][entry->second] = text;
  }
  void set(const std::string& column, std::optional<double> number) {
    set(column, number && std::isfinite(*number) ? text_of(*number) : std::string());
  }

  [[nodiscard]] std::string text() const {
    std::string text = line(header_);
    for (const auto& row : rows_) text += line(row);
    return text;
  }

 private:
  [[nodiscard]] std::string line(std::vector<std::string> fields) const {
    fields.resize(header_.size());
    std::string text;
    for (const std::string& field : fields) {
      if (&field != fields.data()) text += ',';
      const bool quoted = field.find_first_of(",\"\r\n") != std::string::npos;
      if (quoted) text += '"';
      for (const char c : field) text.append(c == '"' ? 2 : 1, c);
      if (quoted) text += '"';
    }
    return text + '\n';
  }

  std::map<std::string, std::size_t> index_;
  std::vector<std::string> header_;
  std::vector<std::vector<std::string>> rows_;
  std::size_t row_ = 0;
};

inline void add_bins(CsvSheet& sheet, std::size_t point, std::size_t realization,
                     const Realization& sample) {
  if (std::ranges::none_of(sample.chains, &Binning::count)) return;
  const Jackknife jackknife(sample.chains);
  for (std::size_t c = 0; c < sample.chains.size(); ++c) {
    const Binning& chain = sample.chains[c];
    std::vector<double> means(chain.channels());
    for (std::size_t bin = 0; bin < chain.bins(); ++bin) {
      for (std::size_t k = 0; k < means.size(); ++k) means[k] = chain.mean(bin, k);
      const auto others =
          jackknife.means_without({c, bin, bin + 1, static_cast<double>(chain.sweeps_in(bin))});
      sheet.next_row();
      sheet.set("point", text_of(point));
      sheet.set("realization", text_of(realization));
      sheet.set("chain", text_of(c));
      sheet.set("bin", text_of(bin));
      sheet.set("sweeps", text_of(chain.sweeps_in(bin)));
      sheet.set("weight", means[0]);
      for (const Report::Scalar& scalar : sample.report.scalars()) {
        sheet.set(scalar.name, scalar.value(Averages(means, scalar.first_channel)));
        sheet.set(scalar.name + "_jackknife", scalar.value(Averages(others, scalar.first_channel)));
      }
    }
  }
}

}  // namespace detail

/// One row per point: its number, its parameters, each observable with `_error` and `_tau`, its
/// warnings, and for each observable `_doubtful`: 1 if one of them concerns it, otherwise 0. A
/// fixed density is `target_density`, beside the measured `density`.
inline std::string to_csv(const ScanResult& scan) {
  detail::CsvSheet sheet;
  for (std::size_t p = 0; p < scan.points.size(); ++p) {
    const PointResult& point = scan.points[p];
    sheet.next_row();
    sheet.set("point", detail::text_of(p));
    for (const Parameter& parameter : point.parameters) {
      sheet.set(parameter.name == "density" ? "target_density" : parameter.name, parameter.text());
      const double* beta =
          parameter.name == "beta" ? std::get_if<double>(&parameter.value) : nullptr;
      if (beta != nullptr) sheet.set("temperature", detail::with_digits(1 / *beta, 15));
    }
    for (const auto& [name, estimate] : point.result.observables) {
      sheet.set(name, estimate.mean);
      sheet.set(name + "_error", estimate.error);
      sheet.set(name + "_tau", estimate.tau);
    }
    sheet.set("cpu_seconds", point.cpu_seconds);
    std::string warnings;
    for (const std::string& warning : point.result.warnings) {
      warnings += (warnings.empty() ? "" : " | ") + warning;
    }
    sheet.set("warnings", warnings);
  }
  for (std::size_t p = 0; p < scan.points.size(); ++p) {  // These columns follow all others.
    const Result& result = scan.points[p].result;
    sheet.go_to_row(p);
    for (const Observable& observable : result.observables) {
      sheet.set(observable.name + "_doubtful", result.doubts(observable.name).empty() ? "0" : "1");
    }
  }
  return sheet.text();
}

/// The table `name` of all points that have it: the point's number, the coordinates, the value,
/// its `_error` and `_doubtful`.
inline std::string table_to_csv(const ScanResult& scan, std::string_view name) {
  detail::CsvSheet sheet;
  for (std::size_t p = 0; p < scan.points.size(); ++p) {
    const Table* table = detail::find_named(scan.points[p].result.tables, name);
    if (table == nullptr) continue;
    const std::vector<bool> doubtful = scan.points[p].result.doubtful_rows(name);
    for (std::size_t row = 0; row < table->values.size(); ++row) {
      sheet.next_row();
      sheet.set("point", detail::text_of(p));
      for (const Column& column : table->columns) sheet.set(column.name, column.values.at(row));
      sheet.set(table->name, table->values[row].mean);
      sheet.set(table->name + "_error", table->values[row].error);
      sheet.set(table->name + "_doubtful", doubtful[row] ? "1" : "0");
    }
  }
  return sheet.text();
}

/// One row per bin, with each observable from that bin alone and, as `_jackknife`, from all other
/// bins of the same system.
inline std::string bins_to_csv(const ScanResult& scan) {
  detail::CsvSheet sheet;
  for (std::size_t p = 0; p < scan.points.size(); ++p) {
    const std::vector<Realization>& samples = scan.points[p].samples;
    for (std::size_t r = 0; r < samples.size(); ++r) detail::add_bins(sheet, p, r, samples[r]);
  }
  return sheet.text();
}

}  // namespace meron
