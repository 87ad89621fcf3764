/// @file
/// Portable binary state: little-endian integers and IEEE doubles.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "meron/support/error.hpp"

namespace meron {

/// Saves or loads. One `serialize(Archive&)` member lists a type's state for both directions.
/// Use fixed-width integers: each is stored at its own width.
class Archive {
 public:
  /// An empty archive to save into.
  Archive() = default;
  /// An archive that loads from `bytes`.
  explicit Archive(std::string bytes) : bytes_(std::move(bytes)), loading_(true) {}

  [[nodiscard]] bool loading() const { return loading_; }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  /// The bytes that are still to be loaded.
  [[nodiscard]] std::size_t remaining() const { return bytes_.size() - position_; }

  template <class... Values>
  void operator()(Values&... values) {
    (transfer(values), ...);
  }

  /// Throws unless loaded data meets `condition`.
  static void expect(bool condition, const char* what) {
    if (!condition) {
      detail::refuse("the saved state does not fit this run (", what,
                     "); load it with the parameters that wrote it, or start afresh");
    }
  }

 private:
  [[gnu::noinline]] std::uint64_t transfer_bits(std::uint64_t bits, std::size_t width) {
    if (!loading_) {
      for (std::size_t k = 0; k < width; ++k) bytes_.push_back(static_cast<char>(bits >> (8 * k)));
      return bits;
    }
    expect(width <= remaining(), "it ends too early");
    bits = 0;
    for (std::size_t k = 0; k < width; ++k) {
      bits |= std::uint64_t{static_cast<unsigned char>(bytes_[position_++])} << (8 * k);
    }
    return bits;
  }

  template <class T>
  void transfer(T& value) {
    if constexpr (std::is_same_v<T, double>) {
      value = std::bit_cast<double>(transfer_bits(std::bit_cast<std::uint64_t>(value), 8));
    } else if constexpr (std::is_integral_v<T> || std::is_enum_v<T>) {
      value = static_cast<T>(transfer_bits(static_cast<std::uint64_t>(value), sizeof(T)));
    } else if constexpr (requires { value.serialize(*this); }) {
      value.serialize(*this);
    } else {
      if constexpr (requires { value.resize(0); }) {
        const std::uint64_t size = transfer_bits(value.size(), 8);
        expect(!loading_ || size <= remaining(), "a list is longer than the data");
        value.resize(size);
      }
      for (auto& element : value) transfer(element);
    }
  }

  std::string bytes_;
  std::size_t position_ = 0;
  bool loading_ = false;
};

namespace detail {

template <class T>
std::string saved(T& value) {
  Archive archive;
  archive(value);
  return archive.bytes();
}

/// @throws InputError unless `bytes` hold one `T` and no more.
template <class T>
void restore(T& value, std::string bytes) {
  Archive archive(std::move(bytes));
  archive(value);
  Archive::expect(archive.remaining() == 0, "it is too long");
}

}  // namespace detail
}  // namespace meron
