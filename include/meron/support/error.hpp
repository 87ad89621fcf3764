/// @file
/// The exception for bad input, and the helpers that word its messages.
#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>

// With these flags the compiler deletes every test for NaN and infinity. Bad input would pass, and
// "no estimate" would become a number.
#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "meron needs NaN and infinity: add -fno-finite-math-only after -ffast-math or -Ofast"
#endif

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

/// A number or a piece of text. All messages share the code that joins these, which compiles fast.
class MessagePart {
 public:
  template <class T>
  explicit MessagePart(const T& value) {
    if constexpr (std::is_floating_point_v<T>) {
      kind_ = Kind::real;
      real_ = static_cast<double>(value);
    } else if constexpr (std::is_integral_v<T>) {
      kind_ = std::is_signed_v<T> ? Kind::integer : Kind::count;
      bits_ = static_cast<std::uint64_t>(value);
    } else {
      text_ = value;
    }
  }

  [[gnu::noinline]] static std::string join(std::initializer_list<MessagePart> parts) {
    std::string text;
    for (const MessagePart& part : parts) {
      if (part.kind_ == Kind::text) text += part.text_;
      if (part.kind_ == Kind::real) text += text_of(part.real_);
      if (part.kind_ == Kind::count) text += text_of(part.bits_);
      if (part.kind_ == Kind::integer) text += text_of(static_cast<std::int64_t>(part.bits_));
    }
    return text;
  }

  [[noreturn, gnu::noinline]] static void raise(std::initializer_list<MessagePart> parts) {
    throw InputError(join(parts));
  }

 private:
  enum class Kind : std::uint8_t { text, real, integer, count };

  Kind kind_ = Kind::text;
  std::string_view text_;
  double real_ = 0;
  std::uint64_t bits_ = 0;
};

template <class... Parts>
[[gnu::cold]] std::string concat(const Parts&... parts) {
  return MessagePart::join({MessagePart(parts)...});
}

template <class... Parts>
[[noreturn, gnu::cold]] void refuse(const Parts&... parts) {
  MessagePart::raise({MessagePart(parts)...});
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

/// For models and drivers that word their errors as the library does. `concat(parts...)` joins
/// text and numbers, and `refuse(parts...)` throws them as an InputError. The two others take the
/// name of a parameter and its value.
namespace input {
using detail::concat;
using detail::refuse;
using detail::require_finite;
using detail::require_positive;
}  // namespace input
}  // namespace meron
