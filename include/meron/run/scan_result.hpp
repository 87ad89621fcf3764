/// @file
/// What a scan returns.
#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "meron/run/parameters.hpp"
#include "meron/statistics/binning.hpp"
#include "meron/statistics/report.hpp"
#include "meron/statistics/result.hpp"

namespace meron {

/// The raw data of one system: a point, or one realisation of its disorder.
struct Realization {
  Report report;
  std::vector<Binning> chains;
};

struct PointResult {
  Parameters parameters{};  ///< All that is needed to repeat the run.
  Result result{};
  bool complete = true;  ///< If not, the scan ended before this point reached its goal.
  double cpu_seconds = 0;
  /// Empty without ScanOptions::keep_bins. A realisation that never began may have no chains.
  std::vector<Realization> samples{};
  /// "beta" or "temperature", whichever the user gave, or empty. Fits give a critical point in it.
  std::string thermal_parameter{};
};

struct ScanResult {
  enum class Ending : std::uint8_t { finished, time_limit, stopped, failed };

  std::vector<PointResult> points{};  ///< In the order given. Empty on ranks other than 0.
  Ending ending = Ending::finished;
  std::string failure{};  ///< What went wrong in mid-run. It is also among the warnings.
};

namespace detail {

inline std::string short_text(const Parameter& parameter) {
  const std::string text = parameter.text();
  return text.size() > 40 ? text.substr(0, 30) + "..." : text;
}

}  // namespace detail

/// A line such as "hubbard  mu=1  U=0  size=16x16 ...", with long lists cut short.
inline std::string to_string(const Parameters& parameters) {
  std::string line;
  for (const Parameter& parameter : parameters) {
    const std::string value = detail::short_text(parameter);
    line += line.empty() ? "" : "  ";
    line += parameter.name == "model" ? value : parameter.name + "=" + value;
  }
  return line;
}

inline std::ostream& operator<<(std::ostream& out, const PointResult& point) {
  return out << to_string(point.parameters) << '\n' << point.result;
}

inline std::ostream& operator<<(std::ostream& out, const ScanResult& scan) {
  for (const PointResult& point : scan.points) {
    out << (&point == scan.points.data() ? "" : "\n") << point;
  }
  return out;
}

}  // namespace meron
