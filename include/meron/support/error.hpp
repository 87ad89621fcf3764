/// @file
/// The exception for bad input, and the helpers that word its messages.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

namespace meron {

/// Bad input. The message names the option, its value and the remedy.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

namespace detail {

/// A number in the shortest form that reads back exactly, whatever the locale; text as it is.
template <class T>
[[gnu::cold]] std::string text_of(const T& value) {
  if constexpr (std::is_arithmetic_v<T>) {
    std::array<char, 32> buffer{};
    return {buffer.data(), std::to_chars(buffer.data(), buffer.data() + buffer.size(), value).ptr};
  } else {
    return std::string(value);
  }
}

template <class... Parts>
[[gnu::cold]] std::string concat(const Parts&... parts) {
  std::string text;
  ((text += text_of(parts)), ...);
  return text;
}

template <class... Parts>
[[noreturn, gnu::cold]] void refuse(const Parts&... parts) {
  throw InputError(concat(parts...));
}

inline void require_finite(std::string_view name, double value) {
  if (!std::isfinite(value)) refuse(name, " = ", value, " is not finite; give a finite number");
}

inline void require_positive(std::string_view name, double value) {
  if (!std::isfinite(value) || value <= 0) {
    refuse(name, " = ", value, " is not allowed; give a finite number above 0");
  }
}

}  // namespace detail
}  // namespace meron
