/// @file
/// Results as JSON. Opt-in: it needs nlohmann-json.
///
/// `nlohmann::ordered_json json = result;` converts an Estimate, a Table, a Result, Parameters, a
/// PointResult, a ScanResult or a Fit to what it is in the driver's files.
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "meron/analysis/fit.hpp"
#include "meron/run/scan_result.hpp"
#include "meron/version.hpp"

namespace meron {

/// The `format` of a result file.
inline constexpr int result_format = 1;

namespace detail {

template <class Json>
Json number_or_null(const std::optional<double>& number) {
  return number ? Json(*number) : Json();
}

template <class Json, class T>
Json json_of(const T& value) {
  if constexpr (std::same_as<T, JsonText>) {
    return Json::parse(value.begin(), value.end());
  } else {
    return Json(value);
  }
}

}  // namespace detail

template <class Json>
void to_json(Json& json, const Estimate& estimate) {
  json = Json::object();
  json["mean"] = detail::number_or_null<Json>(estimate.mean);
  json["error"] = detail::number_or_null<Json>(estimate.error);
  json["tau"] = detail::number_or_null<Json>(estimate.tau);
}

namespace detail {

/// Bins keep the digits down to a hundredth of the error of their mean, or less.
template <class Json>
void add_bins(Json& json, const Table& table) {
  if (table.bins.empty()) return;
  std::vector<double> scales;
  scales.reserve(table.values.size());
  for (const Estimate& value : table.values) {
    scales.push_back(std::pow(10.0, 2 - std::floor(std::log10(value.error.value_or(0)))));
  }
  Json& bins = json["bins"];
  for (std::vector<double> bin : table.bins) {
    for (std::size_t row = 0; row < bin.size(); ++row) {
      const double scale = scales.at(row);  // powers of 10 are exact up to 1e22
      if (scale <= 1e22) bin[row] = (std::round(bin[row] * scale) / scale) + 0.0;
    }
    bins.push_back(Json(bin));
  }
}

/// The bins come last, since an ordered object copies its members as it grows.
template <class Json>
void add_bins(Json& json, const Result& result) {
  for (const Table& table : result.tables) add_bins(json["tables"][table.name], table);
}

template <class Json>
void write_without_bins(Json& json, const Table& table) {
  json = {{"columns", Json::object()}, {"mean", Json::array()}, {"error", Json::array()}};
  for (const Column& column : table.columns) json["columns"][column.name] = column.values;
  Json& means = json["mean"];
  Json& errors = json["error"];
  for (const Estimate& estimate : table.values) {
    means.push_back(detail::number_or_null<Json>(estimate.mean));
    errors.push_back(detail::number_or_null<Json>(estimate.error));
  }
}

template <class Json>
void write_without_bins(Json& json, const Result& result) {
  json["observables"] = Json::object();
  for (const auto& [name, estimate] : result.observables) {
    Json& entry = json["observables"][name];
    to_json(entry, estimate);
    entry["doubts"] = result.doubts(name);
  }
  for (const Table& table : result.tables) {
    Json& entry = json["tables"][table.name];
    write_without_bins(entry, table);
    entry["doubtful"] = result.doubtful_rows(table.name);
    entry["doubts"] = result.doubts(table.name);
  }
  json["warnings"] = result.warnings;
}

/// As `dump(1)`, but within `tables` a list of numbers takes one line.
template <class Json>
void append_json(std::string& text, const Json& json, std::size_t depth, bool in_tables = false) {
  const auto plain = [](const Json& value) {
    return value.dump(-1, ' ', false, Json::error_handler_t::replace);
  };
  if (json.is_primitive() || json.empty() ||
      (in_tables && json.is_array() && json.front().is_primitive() && !json.front().is_string())) {
    text += plain(json);
    return;
  }
  text += json.is_object() ? '{' : '[';
  for (auto item = json.begin(); item != json.end(); ++item) {
    text.append(item == json.begin() ? "\n" : ",\n").append(depth + 1, ' ');
    if (json.is_object()) text += plain(Json(item.key())) + ": ";
    append_json(text, *item, depth + 1, in_tables || (json.is_object() && item.key() == "tables"));
  }
  text.append("\n").append(depth, ' ') += json.is_object() ? '}' : ']';
}

}  // namespace detail

template <class Json>
void to_json(Json& json, const Table& table) {
  detail::write_without_bins(json, table);
  detail::add_bins(json, table);
}

/// Each observable and each table gets its `doubts`, and a table also its `doubtful` rows.
template <class Json>
void to_json(Json& json, const Result& result) {
  json = Json::object();
  detail::write_without_bins(json, result);
  detail::add_bins(json, result);
}

template <class Json>
void to_json(Json& json, const Parameters& parameters) {
  json = Json::object();
  for (const Parameter& parameter : parameters) {
    json[parameter.name] =
        std::visit([](const auto& value) { return detail::json_of<Json>(value); }, parameter.value);
  }
}

template <class Json>
void to_json(Json& json, const PointResult& point) {
  json = Json::object();
  to_json(json["parameters"], point.parameters);
  if (!point.thermal_parameter.empty()) json["thermal_parameter"] = point.thermal_parameter;
  detail::write_without_bins(json, point.result);
  json["complete"] = point.complete;
  json["cpu_seconds"] = point.cpu_seconds;
  detail::add_bins(json, point.result);
}

template <class Json>
void to_json(Json& json, const ScanResult& scan) {
  json = {{"format", result_format}, {"version", std::string(version)}};
  json["points"] = scan.points;
}

template <class Json>
void to_json(Json& json, const Fit& fit) {
  json = {{"results", Json::object()}};
  for (const auto& [name, estimate] : fit.parameters) {
    Json& entry = json["results"][name];
    to_json(entry, estimate);
    entry.erase("tau");
  }
  json["chi_squared"] = fit.chi_squared;
  json["degrees_of_freedom"] = fit.degrees_of_freedom;
  json["p_value"] = detail::number_or_null<Json>(fit.p_value());
  json["warnings"] = fit.warnings;
}

/// The text of a result file. Numbers other than bins read back exactly, and null means "no
/// estimate".
inline std::string to_json(const ScanResult& scan) {
  using Json = nlohmann::ordered_json;
  std::string text = detail::concat("{\n \"format\": ", result_format, ",\n \"version\": \"",
                                    version, "\",\n \"points\": [");
  for (const PointResult& point : scan.points) {  // one at a time, which saves memory
    text += &point == scan.points.data() ? "\n  " : ",\n  ";
    detail::append_json(text, Json(point), 2);
  }
  text += scan.points.empty() ? "]\n}\n" : "\n ]\n}\n";
  return text;
}

}  // namespace meron
