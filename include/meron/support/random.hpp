/// @file
/// Random numbers drawn from raw bits, so that no result depends on the standard library's vendor.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "meron/support/archive.hpp"

namespace meron {
namespace detail {

/// The SplitMix64 step: a bijection that turns nearby inputs into unrelated outputs.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x += 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// Marsaglia and Tsang's ziggurat: 256 strips of equal area under exp(-x).
struct ExponentialStrips {
  static constexpr double tail = 7.697117470131049714;  // where the lowest strip's tail starts
  std::array<double, 257> width{};
  std::array<double, 257> height{};  // exp(-width)

  ExponentialStrips() {
    const double area = (tail + 1) * std::exp(-tail);
    width[0] = tail + 1;
    width[1] = tail;
    for (std::size_t k = 1; k < 255; ++k) {
      width[k + 1] = -std::log(std::exp(-width[k]) + (area / width[k]));
    }
    for (std::size_t k = 0; k <= 256; ++k) height[k] = std::exp(-width[k]);
  }

  static const ExponentialStrips& instance() {
    static const ExponentialStrips strips;
    return strips;
  }
};

}  // namespace detail

/// Blackman and Vigna's xoshiro256++. Each (seed, stream) pair starts from a state of its own.
class Random {
 public:
  explicit Random(std::uint64_t seed = 1, std::uint64_t stream = 0) {
    const std::uint64_t key = detail::scramble(seed);
    state_[1] = detail::scramble(key ^ detail::scramble(~stream));
    state_[0] = detail::scramble(state_[1] + key);
    state_[2] = detail::scramble(state_[0]);
    state_[3] = detail::scramble(state_[2]);
  }

  [[gnu::always_inline]] std::uint64_t bits() {
    auto& s = state_;
    const std::uint64_t result = std::rotl(s[0] + s[3], 23) + s[0];
    const std::uint64_t shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = std::rotl(s[3], 45);
    return result;
  }

  /// Uniform in [0, 1).
  [[gnu::always_inline]] double uniform() { return to_unit(bits()); }

  [[gnu::always_inline]] bool coin() { return (bits() >> 63) != 0; }

  /// Uniform in {0, ..., n - 1}.
  [[gnu::always_inline]] std::uint32_t below(std::uint32_t n) {
    const std::uint64_t x = bits();  // the top word of the 96-bit product x * n
    return static_cast<std::uint32_t>((((x >> 32) * n) + (((x & 0xffffffff) * n) >> 32)) >> 32);
  }

  /// Exponential with mean 1.
  [[gnu::always_inline]] double exponential() {
    const std::uint64_t x = bits();
    const std::size_t strip = x & 255;
    const double value = to_unit(x) * strips_->width[strip];
    return value < strips_->width[strip + 1] ? value : exponential_near_edge(strip, value);
  }

  void serialize(Archive& archive) { archive(state_); }

 private:
  static double to_unit(std::uint64_t x) {
    return static_cast<double>(static_cast<std::int64_t>(x >> 11)) * 0x1p-53;
  }

  /// The rare point that may lie above the curve, or in the tail.
  [[gnu::noinline, gnu::cold]] double exponential_near_edge(std::size_t strip, double value) {
    if (strip == 0) return detail::ExponentialStrips::tail + exponential();
    const double low = strips_->height[strip];
    const double height = low + (uniform() * (strips_->height[strip + 1] - low));
    return height < std::exp(-value) ? value : exponential();
  }

  std::array<std::uint64_t, 4> state_{};
  const detail::ExponentialStrips* strips_ = &detail::ExponentialStrips::instance();
};

}  // namespace meron
