/// @file
/// Which Trotter layers the links at each site have taken.
#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "meron/lattice/geometry.hpp"

namespace meron::detail {

/// A set of bits per site, in words of 64 layers. Only the first word is stored for every site:
/// each leaf of a star has one layer, however high.
class TakenLayers {
 public:
  explicit TakenLayers(std::size_t sites) : first_words_(sites), full_words_(sites) {}

  /// Returns whether the layer was free at both sites.
  bool take(Site a, Site b, int layer) {
    const std::uint32_t index = static_cast<std::uint32_t>(layer) / bits;
    const std::uint64_t bit = std::uint64_t{1} << (static_cast<std::uint32_t>(layer) % bits);
    if (((word(a, index) | word(b, index)) & bit) != 0) return false;
    for (const Site site : {a, b}) {
      (index == 0 ? first_words_[site] : later_words_[key(site, index)]) |= bit;
      while (word(site, full_words_[site]) == full) ++full_words_[site];
    }
    return true;
  }

  int take_first_free(Site a, Site b) {
    std::uint32_t index = std::max(full_words_[a], full_words_[b]);
    while ((word(a, index) | word(b, index)) == full) ++index;
    const int layer =
        static_cast<int>(index * bits) + std::countr_one(word(a, index) | word(b, index));
    take(a, b, layer);
    return layer;
  }

 private:
  static constexpr std::uint32_t bits = 64;
  static constexpr std::uint64_t full = ~std::uint64_t{0};

  static std::uint64_t key(Site site, std::uint32_t index) {
    return (std::uint64_t{site} << 32) | index;
  }

  [[nodiscard]] std::uint64_t word(Site site, std::uint32_t index) const {
    if (index == 0) return first_words_[site];
    const auto entry = later_words_.find(key(site, index));
    return entry != later_words_.end() ? entry->second : 0;
  }

  std::vector<std::uint64_t> first_words_;
  std::vector<std::uint32_t> full_words_;  // per site, before the first with a free layer
  std::unordered_map<std::uint64_t, std::uint64_t> later_words_;
};

}  // namespace meron::detail
