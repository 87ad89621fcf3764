/// @file
/// A checksum that is the same on every machine.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace meron::detail {

/// 64-bit FNV-1a. Each step is a bijection, so a change of one byte always shows.
inline std::uint64_t checksum(std::string_view bytes, std::uint64_t sum = 0xcbf29ce484222325) {
  for (const char byte : bytes) sum = (sum ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
  return sum;
}

inline std::string hexadecimal(std::uint64_t value) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (int shift = 60; shift >= 0; shift -= 4) text += digits[(value >> shift) & 15];
  return text;
}

}  // namespace meron::detail
