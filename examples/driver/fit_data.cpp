#include "fit_data.hpp"

#include <algorithm>
#include <iomanip>
#include <numeric>
#include <set>
#include <sstream>
#include <string>
#include <utility>

#include "meron/run/read_json.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;
using meron::input::concat;
using meron::input::refuse;

// Rounded, so that 1/β gives back the temperature that was asked for.
double temperature_of(const Json& parameters) {
  const double beta = parameters.at("beta").get<double>();
  meron::input::require_positive("beta", beta);
  std::stringstream digits;
  digits << std::setprecision(12) << 1 / beta;
  double temperature = 0;
  digits >> temperature;
  return temperature;
}

// Finite-size scaling compares lattices of one shape: 32x16 has the aspect 2:1.
Json shared_parameters(Json parameters, const std::vector<int>& extents) {
  for (const char* name : {"size", "beta", "sweeps", "warmup", "chains", "seed", "realizations",
                           "measure", "time_intervals"}) {
    parameters.erase(name);
  }
  int divisor = 0;
  for (const int extent : extents) divisor = std::gcd(divisor, extent);
  std::string aspect;
  for (const int extent : extents) aspect += concat(aspect.empty() ? "" : ":", extent / divisor);
  parameters["aspect"] = aspect;
  return parameters;
}

// What the points of a series have in common. The order of the keys does not count: tools such as
// jq sort them. Nor does the choice that method = auto makes from point to point.
nlohmann::json series_key(const Json& shared) {
  nlohmann::json key(shared);
  const std::string method = key.value("method", "");
  if (method == "meron-worm" || method == "meron-sectors") key["method"] = "auto";
  return key;
}

class SeriesReader {
 public:
  explicit SeriesReader(FitSelection selection) : selection_(std::move(selection)) {}

  void read(const std::string& path) {
    const Json result = meron::read_result_file(path);
    try {
      for (const Json& point : result.at("points")) add(point, path);
    } catch (const Json::exception& error) {
      refuse("the file ", path, " is no result (", error.what(), "); write one with --output");
    }
  }

  [[nodiscard]] const std::vector<Series>& series() const {
    if (!names_.contains(selection_.observable)) {
      std::string names;
      for (const std::string& name : names_) names += (names.empty() ? "" : ", ") + name;
      refuse("the files have no observable named '", selection_.observable, "'; choose from ",
             names);
    }
    if (series_.empty()) refuse("no point has a size and a temperature in range; widen the ranges");
    return series_;
  }

 private:
  void add(const Json& point, const std::string& path) {
    const Json& parameters = point.at("parameters");
    const Json& observables = point.at("observables");
    for (const auto& entry : observables.items()) names_.insert(entry.key());
    if (!observables.contains(selection_.observable) || !parameters.contains("size")) return;

    const auto extents = parameters.at("size").get<std::vector<int>>();
    if (extents.empty() || std::ranges::min(extents) < 1) {
      refuse("the file ", path, " has the size ", parameters.at("size").dump(), "; write it again");
    }
    const double size = extents.front();
    const double temperature = temperature_of(parameters);
    if (!within(selection_.size, size) || !within(selection_.temperature, temperature)) return;

    for (const char* name : {"model", "lattice", "method"}) {
      if (!parameters.contains(name) || parameters.at(name).is_string()) continue;
      refuse("the file ", path, " has a ", name, " that is no name; write it again");
    }
    const Json shared = shared_parameters(parameters, extents);
    const std::string place = concat("L = ", size, ", T = ", temperature);
    auto series = std::ranges::find(series_, series_key(shared), [](const Series& known) {
      return series_key(known.parameters);
    });
    if (series == series_.end()) series = series_.insert(series, Series{shared});
    const std::string method = parameters.value("method", "");
    if (series->parameters.value("method", "") != method) series->parameters["method"] = "auto";
    const std::string seed = parameters.value("seed", Json()).dump();
    if (!runs_.insert(concat(series - series_.begin(), " ", place, " ", method, " ", seed))
             .second) {
      refuse("the file ", path, " repeats the point ", place,
             " with the same seed, which would "
             "count its data twice; give the longer run only");
    }

    auto& points = series->points[temperature];
    const Json& estimate = observables.at(selection_.observable);
    if (estimate.at("mean").is_null() || estimate.at("error").is_null()) {
      series->warnings.emplace(temperature, place + " has no estimate and is left out");
      return;
    }
    points.push_back({size, estimate.at("mean").get<double>(), estimate.at("error").get<double>()});
    for (const auto& warning : estimate.at("doubts").get<std::vector<std::string>>()) {
      series->warnings.emplace(temperature, concat(place, ": ", warning));
    }
  }

  static bool within(const FitSelection::Range& range, double value) {
    return range.least <= value && value <= range.most;
  }

  FitSelection selection_;
  std::vector<Series> series_;
  std::set<std::string> names_;
  std::set<std::string> runs_;
};

}  // namespace

std::vector<Series> read_series(const FitSelection& selection) {
  SeriesReader reader(selection);
  for (const std::string& path : selection.files) reader.read(path);
  return reader.series();
}

}  // namespace driver
