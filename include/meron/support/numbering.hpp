/// @file
/// Numbers the different cases among many, so that each gets one table.
#pragma once

#include <array>
#include <cstdint>
#include <map>

namespace meron::detail {

class Numbering {
 public:
  /// The number of the case, counted in the order in which they first came.
  std::uint32_t operator()(const std::array<double, 4>& key) {
    return numbers_.try_emplace(key, size()).first->second;
  }
  [[nodiscard]] std::uint32_t size() const { return static_cast<std::uint32_t>(numbers_.size()); }

 private:
  std::map<std::array<double, 4>, std::uint32_t> numbers_;
};

}  // namespace meron::detail
