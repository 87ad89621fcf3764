// The points of results, sorted into the series that are fitted together.
#pragma once

#include <map>
#include <nlohmann/json.hpp>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "analysis_options.hpp"

namespace driver {

// Points that differ only in size, temperature and the length of their runs.
struct Series {
  nlohmann::ordered_json parameters;  // all others, with the `aspect` ratios in place of the size
  std::map<double, std::vector<meron::SizePoint>> points{};  // by temperature
  std::multimap<double, std::string> warnings{};             // about the observable, by temperature
  bool shares_disorder = false;                              // between temperatures
  std::set<std::pair<double, double>> doubtful{};            // temperatures with sizes
};

// The same with any scanned parameter in place of the temperature. β may follow the size.
struct ScalingSeries {
  nlohmann::ordered_json parameters;
  std::vector<meron::ScalingPoint> points{};
  std::vector<bool> doubtful{};
  std::vector<std::string> warnings{};
};

// Both throw meron::InputError for a run that is given twice.
std::vector<Series> sort_by_temperature(const std::vector<Measurement>& measurements);
std::vector<ScalingSeries> sort_for_scaling(const std::vector<Measurement>& measurements,
                                            const FitRequest& request);

// The doubt about a scan whose points have the same realisations of disorder.
std::string shared_disorder_warning(const std::string& against);

struct ScannedParameter {
  std::string name{};
  std::string doubt{};  // if it may as well be the other of β and the temperature
};

// The one parameter that varies among points of one size. Throws meron::InputError otherwise.
ScannedParameter scanned_parameter(const std::vector<Measurement>& measurements);

}  // namespace driver
