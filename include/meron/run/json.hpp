/// @file
/// Results as JSON. Opt-in: it needs nlohmann-json.
///
/// `nlohmann::ordered_json json = result;` converts an Estimate, a Table, a Result, Parameters, a
/// PointResult, a ScanResult or a Fit to what it is in the driver's files.
#pragma once

#include <concepts>
#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <variant>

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

template <class Json>
void to_json(Json& json, const Table& table) {
  json = {{"columns", Json::object()}, {"mean", Json::array()}, {"error", Json::array()}};
  for (const Column& column : table.columns) json["columns"][column.name] = column.values;
  Json& means = json["mean"];
  Json& errors = json["error"];
  for (const Estimate& estimate : table.values) {
    means.push_back(detail::number_or_null<Json>(estimate.mean));
    errors.push_back(detail::number_or_null<Json>(estimate.error));
  }
}

/// Each observable and each table gets its `doubts`, and a table also its `doubtful` rows.
template <class Json>
void to_json(Json& json, const Result& result) {
  json = {{"observables", Json::object()}};
  for (const auto& [name, estimate] : result.observables) {
    Json& entry = json["observables"][name];
    to_json(entry, estimate);
    entry["doubts"] = result.doubts(name);
  }
  for (const Table& table : result.tables) {
    Json& entry = json["tables"][table.name];
    to_json(entry, table);
    entry["doubtful"] = result.doubtful_rows(table.name);
    entry["doubts"] = result.doubts(table.name);
  }
  json["warnings"] = result.warnings;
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
  json.update(Json(point.result));
  json["complete"] = point.complete;
  json["cpu_seconds"] = point.cpu_seconds;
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

/// The text of a result file. Numbers read back exactly, and null means "no estimate".
inline std::string to_json(const ScanResult& scan) {
  using Json = nlohmann::ordered_json;
  return Json(scan).dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace meron
