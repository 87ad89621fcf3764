/// @file
/// Words and numbers in users' text, and how messages quote them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "meron/support/error.hpp"

namespace meron {
namespace detail {

inline constexpr std::string_view blanks = " \t";

inline std::string_view trimmed(std::string_view text, std::string_view unwanted = blanks) {
  text.remove_prefix(std::min(text.find_first_not_of(unwanted), text.size()));
  return text.substr(0, text.find_last_not_of(unwanted) + 1);
}

/// Changes only the letters of ASCII, whatever the locale.
inline std::string lower_case(std::string_view word) {
  std::string lower(word);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

inline std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  if (from.empty()) return std::string(text);
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

/// Splits at any of `separators`, and trims blanks and double quotes.
inline std::vector<std::string_view> split(std::string_view line, std::string_view separators) {
  std::vector<std::string_view> fields;
  for (std::size_t start = 0; start <= line.size();) {
    const std::size_t end = std::min(line.find_first_of(separators, start), line.size());
    fields.push_back(trimmed(line.substr(start, end - start), " \t\""));
    start = end + 1;
  }
  return fields;
}

/// The start of `text` for a message: whole characters, and ? for each control character.
inline std::string clipped(std::string_view text, std::size_t longest = 40) {
  const auto continues_character = [&](std::size_t k) {
    return k < text.size() && (static_cast<unsigned char>(text[k]) & 0xc0U) == 0x80U;
  };
  std::size_t end = std::min(text.size(), longest);
  while (end < longest + 3 && continues_character(end)) ++end;
  std::string start(text.substr(0, end));
  for (char& c : start) c = static_cast<unsigned char>(c) < ' ' && c != '\t' ? '?' : c;
  return end < text.size() ? start + "..." : start;
}

/// The same in quotes.
inline std::string excerpt(std::string_view text) { return concat("'", clipped(text), "'"); }

/// The finite number that all of `text` spells, correctly rounded and whatever the locale.
/// `exponent_marks` are the letters that may start the power of ten.
inline std::optional<double> number_in(std::string_view text,
                                       std::string_view exponent_marks = "eE") {
  const std::string plain = replace_all(trimmed(text), "\xe2\x88\x92", "-");  // the minus sign
  std::string_view rest = plain;
  const auto take_one_of = [&](std::string_view characters) {
    const bool found = !rest.empty() && characters.find(rest.front()) != std::string_view::npos;
    if (found) rest.remove_prefix(1);
    return found;
  };
  const auto take_sign = [&] { return !take_one_of("+") && take_one_of("-") ? -1 : 1; };
  const auto take_digits = [&] {
    const std::string_view digits = rest.substr(0, rest.find_first_not_of("0123456789"));
    rest.remove_prefix(digits.size());
    return digits;
  };

  const int sign = take_sign();
  std::string digits(take_digits());
  const std::string_view fraction = take_one_of(".") ? take_digits() : std::string_view{};
  digits += fraction;
  std::int64_t power = 0;
  if (take_one_of(exponent_marks)) {
    constexpr std::int64_t beyond_any_text = 1'000'000'000'000;
    const int direction = take_sign();
    const std::string_view exponent = take_digits();
    if (exponent.empty()) return std::nullopt;
    for (const char digit : exponent) power = std::min((10 * power) + digit - '0', beyond_any_text);
    power *= direction;
  }
  if (digits.empty() || !rest.empty()) return std::nullopt;

  // libc++ has no from_chars for doubles before version 20. All that the locale changes in strtod
  // is the decimal point, so it gets a whole number and a power of ten.
  power -= static_cast<std::int64_t>(fraction.size());
  const double value = std::strtod(concat(digits, "e", power).c_str(), nullptr);
  const bool underflow = value == 0 && digits.find_first_not_of('0') != std::string::npos;
  if (underflow || !std::isfinite(value)) return std::nullopt;
  return sign * value;
}

/// The finite number that `text` spells. `name` says where the text is from, and starts a message.
/// @throws InputError, which names a decimal comma.
inline double parse_number(std::string_view text, std::string_view name) {
  if (const auto value = number_in(text)) return *value;
  if (const std::string dotted = replace_all(text, ",", "."); number_in(dotted)) {
    refuse(name, " = ", excerpt(text), " has a decimal comma; write ", clipped(dotted));
  }
  refuse(name, " = ", excerpt(text), " is not a finite number; write one such as 2, -0.5 or 1e-3");
}

}  // namespace detail

// For programs that read their options as the driver does.
namespace input {
using detail::clipped;
using detail::excerpt;
using detail::lower_case;
using detail::number_in;
using detail::parse_number;
using detail::replace_all;
using detail::split;
}  // namespace input
}  // namespace meron
