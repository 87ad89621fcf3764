// The points of results that a fit or a continuation is asked for.
#pragma once

#include <cstddef>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "meron/analysis/time_series.hpp"
#include "options.hpp"

namespace driver {

struct ValueRange {
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool holds(double value) const { return least <= value && value <= most; }
};

struct ResultSelection {
  std::vector<std::string> files{};
  std::vector<std::string> documents{};  // the texts of more results
  std::string observable{};              // or a table, which is chosen if this is empty
  std::map<std::string, std::string> where{};
  ValueRange size{};
  ValueRange temperature{};
};

// The observable at one point that has a size.
struct Measurement {
  std::string source;  // "the file scan.json"
  nlohmann::ordered_json parameters;
  std::vector<int> extents;
  double temperature;
  meron::Estimate estimate;
  std::vector<std::string> doubts;
  std::string thermal_parameter;  // empty if the result does not say
  std::vector<std::string> seeds;
};

// The table at one point and one place.
struct MeasuredSeries {
  std::size_t point;  // counted from 0 over all results
  nlohmann::ordered_json parameters;
  std::string table;
  double temperature;
  std::optional<meron::TimeSeries> series{};  // if there is none, the first doubt says why
  std::vector<std::string> doubts{};
};

// All three throw meron::InputError for a bad result, or if no point is left. This one gives whole
// points, whose tables have only the chosen rows, and on request the source of each.
nlohmann::ordered_json read_points(const ResultSelection& selection,
                                   std::vector<std::string>* sources = nullptr);
std::vector<Measurement> read_measurements(const ResultSelection& selection);
// A table against distance gives its local series, unless `where` names a column.
std::vector<MeasuredSeries> read_time_series(const ResultSelection& selection);

// Where each number is among the parameters, by names such as mu, couplings.3 and
// model_file.bond.1.weight.
std::map<std::string, nlohmann::ordered_json::json_pointer> numeric_parameters(
    const nlohmann::ordered_json& parameters);

// The names that results give to the options with this role.
std::vector<std::string> parameters_with(Role role);

// Methods that count as one, since method = auto may change between them from point to point.
inline const std::vector<std::string> automatic_methods{"meron-worm", "meron-sectors"};

// What the points of a series have in common. The order of the keys does not count: tools such as
// jq sort them. Nor does the choice that method = auto makes from point to point.
std::map<std::string, std::string> series_key(const nlohmann::ordered_json& shared);

// The seed of a point, or those of the runs that were merged into it.
std::vector<std::string> seeds_in(const nlohmann::ordered_json& point);

meron::Estimate estimate_in(const nlohmann::ordered_json& json);

std::string joined_names(const std::set<std::string>& names);

// To 12 digits, so that 1/β gives back the temperature that was asked for.
double rounded_parameter(double value);

// "hubbard  mu=1.0  U=0.0", with long lists and models cut short.
std::string heading_of(const nlohmann::ordered_json& parameters);

// The opening entries of what --json prints.
nlohmann::ordered_json analysis_header();

// As --json prints it.
std::string analysis_text(const nlohmann::ordered_json& json);

}  // namespace driver
