/// @file
/// Named values that describe a point of a scan in its results and checkpoints.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "meron/statistics/result.hpp"
#include "meron/support/error.hpp"

namespace meron {

/// Valid JSON. A result file holds it as the value that it spells, and all else as text.
struct JsonText : std::string {
  explicit JsonText(std::string json) : std::string(std::move(json)) {}
};

struct Parameter {
  using Value = std::variant<bool, int, std::uint64_t, double, std::string, std::vector<int>,
                             std::vector<double>, std::vector<std::string>, JsonText>;
  std::string name;
  Value value;

  /// The value as the driver reads it: 0.5, 16x16 or periodic,open.
  [[nodiscard]] std::string text() const {
    std::string text = std::visit([](const auto& held) { return spell(held); }, value);
    const bool lists_sites = name == "region" && std::holds_alternative<std::vector<int>>(value);
    if (lists_sites) std::ranges::replace(text, 'x', ',');
    return text;
  }

 private:
  static std::string spell(bool flag) { return flag ? "true" : "false"; }
  static std::string spell(double number) { return detail::text_of(number + 0.0); }  // -0 is 0
  template <class T>
  static std::string spell(const T& scalar) {
    return detail::text_of(scalar);
  }
  template <class T>
  static std::string spell(const std::vector<T>& list) {
    std::string text;
    for (const T& item : list) {
      if (!text.empty()) text += std::is_same_v<T, int> ? 'x' : ',';
      text += spell(item);
    }
    return text;
  }
};

/// Parameters in the order in which they were first set.
class Parameters {
 public:
  void set(std::string_view name, Parameter::Value value) {
    for (Parameter& parameter : list_) {
      if (parameter.name != name) continue;
      parameter.value = std::move(value);
      return;
    }
    list_.push_back({std::string(name), std::move(value)});
  }
  void set_all(const Parameters& others) {
    for (const Parameter& other : others) set(other.name, other.value);
  }

  [[nodiscard]] bool contains(std::string_view name) const {
    return detail::find_named(list_, name) != nullptr;
  }
  /// @throws InputError if there is no such parameter.
  [[nodiscard]] const Parameter& operator[](std::string_view name) const {
    return detail::require_named(list_, name, "parameter");
  }
  [[nodiscard]] std::vector<Parameter>::const_iterator begin() const { return list_.begin(); }
  [[nodiscard]] std::vector<Parameter>::const_iterator end() const { return list_.end(); }

 private:
  std::vector<Parameter> list_;
};

}  // namespace meron
