// The points of result files, sorted into the series that are fitted together.
#pragma once

#include <limits>
#include <map>
#include <string>
#include <vector>

#include "meron/analysis/fit.hpp"
#include "meron/run/json.hpp"

namespace driver {

struct FitSelection {
  struct Range {
    double least = 0;
    double most = std::numeric_limits<double>::infinity();
  };
  std::vector<std::string> files;
  std::string observable;
  Range size;
  Range temperature;
};

// Points that differ only in size, temperature and the length of their runs.
struct Series {
  nlohmann::ordered_json parameters;  // all others, with the `aspect` ratios in place of the size
  std::map<double, std::vector<meron::SizePoint>> points{};  // by temperature
  std::multimap<double, std::string> warnings{};             // about the observable, by temperature
};

// Throws meron::InputError for a bad file, a run given twice, or if no point is left.
std::vector<Series> read_series(const FitSelection& selection);

}  // namespace driver
