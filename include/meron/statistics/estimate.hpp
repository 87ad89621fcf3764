/// @file
/// A number with its error bar, and how it is printed.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <optional>
#include <ostream>
#include <string>

#include "meron/support/error.hpp"

namespace meron {

/// An empty member means "no estimate"; none is ever NaN. Exact values have an error of 0.
struct Estimate {
  std::optional<double> mean{};
  std::optional<double> error{};  ///< One standard error.
  /// The integrated autocorrelation time in sweeps: ½ + Σ_{t>0} ρ(t), so error² = 2τσ²/N.
  std::optional<double> tau{};

  friend bool operator==(const Estimate&, const Estimate&) = default;
};

namespace detail {

inline std::string formatted(double value, std::chars_format format, int precision) {
  std::array<char, 400> buffer{};  // the largest double has 309 digits
  char* const last = buffer.data() + buffer.size();
  return {buffer.data(), std::to_chars(buffer.data(), last, value, format, precision).ptr};
}

inline std::string with_digits(double value, int digits) {
  return formatted(value, std::chars_format::general, digits);
}

inline std::string with_decimals(double value, int decimals) {
  return formatted(value, std::chars_format::fixed, decimals);
}

/// The error in units of the last digit: two digits if it starts with 1, otherwise one.
inline std::string with_error(double mean, double error) {
  int place = static_cast<int>(std::floor(std::log10(error)));
  if (error < 1.95 * std::pow(10.0, place)) --place;
  const double unit = std::pow(10.0, place);
  const double units = std::round(error / unit);
  const double rounded = (std::round(mean / unit) * unit) + 0.0;  // -0 + 0 is +0
  const int lead = static_cast<int>(std::floor(std::log10(std::fmax(std::abs(rounded), error))));
  if (lead < -5 || place > 3) {
    return concat(with_decimals(rounded / std::pow(10.0, lead), lead - place), "(",
                  with_decimals(units, 0), ")e", lead);
  }
  if (place >= 0) return with_decimals(rounded, 0) + "(" + with_decimals(units * unit, 0) + ")";
  return with_decimals(rounded, -place) + "(" + with_decimals(units, 0) + ")";
}

}  // namespace detail

/// "1.1277(2)" for 1.1277 ± 0.0002, the bare number if the error is 0, or "no estimate".
inline std::string to_string(const Estimate& estimate) {
  if (!estimate.mean || !estimate.error) return "no estimate";
  if (*estimate.error < 1e-300) return detail::with_digits(*estimate.mean, 10);
  return detail::with_error(*estimate.mean, *estimate.error);
}

inline std::ostream& operator<<(std::ostream& out, const Estimate& estimate) {
  return out << to_string(estimate);
}

}  // namespace meron
