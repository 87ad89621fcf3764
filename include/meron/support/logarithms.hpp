/// @file
/// Sums of numbers that are known by their logarithms.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <map>
#include <numbers>

namespace meron::detail {

inline constexpr double log_zero = -std::numeric_limits<double>::infinity();

/// ln(e^a + e^b)
inline double log_add(double a, double b) {
  const double larger = std::max(a, b);
  return larger == log_zero ? log_zero : larger + std::log1p(std::exp(-std::abs(a - b)));
}

inline double log_cosh(double x) { return log_add(x, -x) - std::numbers::ln2; }

/// A sum of terms e^x of any size, from which a term can be taken out again without a trace.
/// Each term is rounded to 9 digits and kept, as an integer, with those of like size.
class LogSum {
 public:
  /// `count` is 1 to add a term and -1 to take it out.
  void add(double x, int count) {
    const double range = std::floor(x / width);
    const auto entry = ranges_.try_emplace(range, 0).first;
    entry->second += count * std::llround(std::exp(x - (range * width)) * resolution);
    if (entry->second == 0) ranges_.erase(entry);
  }

  [[nodiscard]] double log() const {
    if (ranges_.empty()) return log_zero;
    const double top = ranges_.rbegin()->first;
    double sum = 0;
    for (auto entry = ranges_.rbegin(); entry != ranges_.rend(); ++entry) {
      const double depth = (top - entry->first) * width;
      if (depth > 60) break;
      sum += static_cast<double>(entry->second) * std::exp(-depth);
    }
    return (top * width) + std::log(sum / resolution);
  }

 private:
  static constexpr double width = 4;
  static constexpr double resolution = 0x1p30;

  std::map<double, std::int64_t> ranges_;
};

}  // namespace meron::detail
