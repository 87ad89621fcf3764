/// @file
/// What tells points apart, for their random streams and their checkpoints.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "meron/run/checksum.hpp"
#include "meron/run/point.hpp"
#include "meron/support/archive.hpp"
#include "meron/support/random.hpp"
#include "meron/support/text_words.hpp"

namespace meron::detail {

/// Parameters as text, in no particular order.
class Identity {
 public:
  Identity() = default;
  /// The physics of a point.
  explicit Identity(const ScanPoint& point) {
    add(point.parameters);
    add(lattice, hexadecimal(point.lattice_checksum));
  }

  void add(const std::string& name, const std::string& value) { entries_[name] = value; }
  void add(const Parameters& parameters) {
    for (const Parameter& parameter : parameters) add(parameter.name, parameter.text());
  }

  /// The extents of the lattice; none for a list of links.
  [[nodiscard]] std::vector<int> size() const {
    std::vector<int> extents;
    if (!entries_.contains("size")) return extents;
    for (const std::string_view extent : split(entries_.at("size"), "x")) {
      extents.push_back(static_cast<int>(std::clamp(number_in(extent).value_or(0), 0.0, 1e9)));
    }
    return extents;
  }

  [[nodiscard]] std::uint64_t key() const {
    std::uint64_t sum = checksum("");
    for (const auto& [name, value] : entries_) sum = checksum(concat(name, "=", value, "\n"), sum);
    return sum;
  }

  /// The stream of a chain, which knows nothing of the rest of the scan.
  [[nodiscard]] std::uint64_t stream(std::uint32_t realization, std::uint32_t chain) const {
    return scramble(key() ^ scramble((std::uint64_t{realization} << 32) | chain));
  }

  /// How this differs from the nearest of `others`: "mu = 1 there, 2 here".
  [[nodiscard]] std::string difference(const std::vector<Identity>& others) const {
    std::set<std::string> fewest;
    const Identity* nearest = this;
    for (const Identity& other : others) {
      std::set<std::string> names;
      for (const Identity* side : {this, &other}) {
        for (const auto& entry : side->entries_) {
          if (value(entry.first) != other.value(entry.first)) names.insert(entry.first);
        }
      }
      if (nearest != this && names.size() >= fewest.size()) continue;
      fewest = names;
      nearest = &other;
    }
    if (fewest.size() > 1) fewest.erase(lattice);
    std::string text;
    for (const std::string& name : fewest) {
      text += concat(text.empty() ? "" : "; ", name, " = ", shortened(value(name)), " there, ",
                     shortened(nearest->value(name)), " here");
    }
    return text;
  }

  void serialize(Archive& archive) {
    std::vector<std::array<std::string, 2>> list;
    list.reserve(entries_.size());
    for (const auto& [name, value] : entries_) list.push_back({name, value});
    archive(list);
    for (const auto& [name, value] : list) add(name, value);
  }

 private:
  static constexpr const char* lattice = "checksum of the links";

  [[nodiscard]] std::string value(const std::string& name) const {
    const auto entry = entries_.find(name);
    return entry != entries_.end() ? entry->second : "unset";
  }
  static std::string shortened(const std::string& text) {
    constexpr std::size_t half = 30;
    if (text.size() <= 2 * half) return text;
    return text.substr(0, half) + "..." + text.substr(text.size() - half);
  }

  std::map<std::string, std::string> entries_;
};

/// The first of `items` that `others` lacks, or null.
inline const Identity* first_not_in(const std::vector<Identity>& items,
                                    const std::vector<Identity>& others) {
  std::set<std::uint64_t> keys;
  for (const Identity& other : others) keys.insert(other.key());
  for (const Identity& item : items) {
    if (!keys.contains(item.key())) return &item;
  }
  return nullptr;
}

}  // namespace meron::detail
