/// @file
/// Choices without a branch, for hot loops in which the condition is as good as a coin toss.
///
/// A mispredicted branch costs as much as some forty instructions, and compilers often turn `?:`,
/// `&&` and `||` into branches.
#pragma once

#include <array>
#include <cmath>
#include <concepts>

namespace meron::detail {

/// `condition ? yes : no`.
template <std::integral T>
constexpr T select(bool condition, T yes, T no) {
  const T all_or_no_bits = T{0} - static_cast<T>(condition);
  return no ^ ((yes ^ no) & all_or_no_bits);
}

/// {first, second}, or {second, first} if the condition holds.
template <std::integral T>
constexpr std::array<T, 2> swapped_if(bool condition, T first, T second) {
  const T difference = select<T>(condition, first ^ second, 0);
  return {first ^ difference, second ^ difference};
}

/// max(x, 0) for a finite x.
inline double positive_part(double x) { return 0.5 * (x + std::abs(x)); }

/// `||` of conditions that are all evaluated.
constexpr bool any_of(std::same_as<bool> auto... conditions) {
  return (static_cast<unsigned>(conditions) | ...) != 0;
}

/// `&&` of conditions that are all evaluated.
constexpr bool all_of(std::same_as<bool> auto... conditions) {
  return (static_cast<unsigned>(conditions) & ...) != 0;
}

/// x - 1, where 0 wraps round to the largest value. It sorts 0 last: a time boundary, whose tick
/// is 0, then lies above all bonds.
template <std::unsigned_integral T>
constexpr T wrapped_predecessor(T x) {
  return x - 1;
}

}  // namespace meron::detail
