/// @file
/// Results as JSON. Opt-in: it needs nlohmann-json.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <variant>

#include "meron/run/scan_result.hpp"
#include "meron/version.hpp"

namespace meron {

/// The `format` of a result file.
inline constexpr int result_format = 1;

namespace detail {

using Json = nlohmann::ordered_json;

inline Json json_of(const std::optional<double>& number) { return number ? Json(*number) : Json(); }

inline Json json_of(const Table& table) {
  Json json{{"columns", Json::object()}, {"mean", Json::array()}, {"error", Json::array()}};
  for (const Column& column : table.columns) json["columns"][column.name] = column.values;
  Json& means = json["mean"];
  Json& errors = json["error"];
  for (const Estimate& estimate : table.values) {
    means.push_back(json_of(estimate.mean));
    errors.push_back(json_of(estimate.error));
  }
  return json;
}

inline Json json_of(const PointResult& point) {
  Json json{{"parameters", Json::object()}, {"observables", Json::object()}};
  for (const Parameter& parameter : point.parameters) {
    json["parameters"][parameter.name] =
        std::visit([](const auto& value) { return Json(value); }, parameter.value);
  }
  for (const auto& [name, estimate] : point.result.observables) {
    Json& entry = json["observables"][name];
    entry["mean"] = json_of(estimate.mean);
    entry["error"] = json_of(estimate.error);
    entry["tau"] = json_of(estimate.tau);
  }
  for (const Table& table : point.result.tables) json["tables"][table.name] = json_of(table);
  json["warnings"] = point.result.warnings;
  json["complete"] = point.complete;
  json["cpu_seconds"] = point.cpu_seconds;
  return json;
}

}  // namespace detail

/// The text of a result file. Numbers read back exactly, and null means "no estimate".
inline std::string to_json(const ScanResult& scan) {
  using detail::Json;
  Json json{
      {"format", result_format}, {"version", std::string(version)}, {"points", Json::array()}};
  for (const PointResult& point : scan.points) json["points"].push_back(detail::json_of(point));
  return json.dump(1, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace meron
