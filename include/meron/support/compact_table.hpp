/// @file
/// A table per site or link that stays in the cache when all its entries are equal.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

namespace meron::detail {

class CompactTable {
 public:
  CompactTable() = default;
  explicit CompactTable(std::vector<double> values) {
    if (std::ranges::all_of(values, [&](double value) { return value == values.front(); })) {
      if (!values.empty()) values_.front() = values.front();
    } else {
      values_ = std::move(values);
      mask_ = ~std::uint32_t{0};
    }
  }

  [[nodiscard]] double operator[](std::uint32_t index) const { return values_[index & mask_]; }
  [[nodiscard]] bool uniform() const { return mask_ == 0; }

 private:
  std::vector<double> values_{0.0};
  std::uint32_t mask_ = 0;
};

}  // namespace meron::detail
