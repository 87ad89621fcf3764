// The statistical comparison that all physics tests share.
#pragma once

#include <cmath>
#include <cstdlib>
#include <string>

#include "meron/statistics/result.hpp"
#include "support/catch.hpp"

// The suite makes about a thousand comparisons. With errors from some hundred bins, a correct
// program exceeds 4.5 standard errors in one of them about once in fifty seeds.
inline constexpr double allowed_deviation = 4.5;

inline bool is_long_tier() {
  const char* value = std::getenv("MERON_LONG_TESTS");
  return value != nullptr && std::string(value) == "1";
}

// Checks the deviation and the size of the error bar. `expected_error` is that of a reference.
inline void check_agrees(const meron::Estimate& estimate, double expected, double largest_error,
                         double expected_error = 0) {
  REQUIRE(estimate.error.has_value());
  const double mean = estimate.mean.value_or(NAN);
  const double error = estimate.error.value_or(NAN);
  const double rounding = 1e-8 * (1 + std::abs(expected));  // references have 9 digits
  CAPTURE(mean, error, expected, expected_error);
  CHECK(error <= largest_error);
  CHECK(std::abs(mean - expected) <=
        (allowed_deviation * std::hypot(error, expected_error)) + rounding);
}

inline void check_agrees(const meron::Result& result, const std::string& name, double expected,
                         double largest_error, double expected_error = 0) {
  CAPTURE(name);
  check_agrees(result[name], expected, largest_error, expected_error);
}
