// The entries of a user's TOML table as values of a given type. All throw meron::InputError.
#pragma once

#include <toml++/toml.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "arguments.hpp"
#include "expression.hpp"
#include "meron/support/text_words.hpp"
#include "toml_json.hpp"

namespace driver {

// "model.toml, line 3", or `source` for a node that was not read from TOML.
inline std::string line_of(const toml::node& node, const std::string& source) {
  const toml::source_region& region = node.source();
  if (!region.path || region.begin.line == 0) return source;
  return meron::input::concat(*region.path, ", line ", region.begin.line);
}

// The values that a model file's numbers may name. While one has none, all such numbers are 0.
struct NamedNumbers {
  ParameterValues values;
  std::set<std::string, std::less<>> used{};
};

// A value with its name. It refers to the table and to the `named` numbers, which must outlive it.
class TomlEntry {
 public:
  TomlEntry(const toml::node& node, std::string name, std::string source,
            NamedNumbers* named = nullptr)
      : node_(&node), name_(std::move(name)), source_(std::move(source)), named_(named) {}

  [[nodiscard]] const toml::node& node() const { return *node_; }
  [[nodiscard]] std::string line() const { return line_of(*node_, source_); }

  // The message starts with the line, the name and the value.
  template <class... Why>
  [[noreturn]] void refuse(const Why&... why) const {
    meron::input::refuse(line(), ": ", name_, " = ", meron::input::clipped(json_of(*node_), 60),
                         " ", why...);
  }

  // The entry `key` of this table.
  [[nodiscard]] std::optional<TomlEntry> find(std::string_view key) const {
    const toml::node* value = node_->is_table() ? node_->as_table()->get(key) : nullptr;
    if (value == nullptr) return std::nullopt;
    return TomlEntry(*value, meron::input::clipped(key), source_, named_);
  }

  // `remedy` ends the message if this is no list.
  [[nodiscard]] std::vector<TomlEntry> items(std::string_view remedy) const {
    if (!node_->is_array()) refuse("is not a list; ", remedy);
    std::vector<TomlEntry> items;
    for (const toml::node& item : *node_->as_array()) {
      items.emplace_back(item, meron::input::concat(name_, "[", items.size(), "]"), source_,
                         named_);
    }
    return items;
  }

  [[nodiscard]] double number() const {
    if (const auto* integer = node_->as_integer()) return static_cast<double>(integer->get());
    if (is_formula()) return value_of_formula();
    const auto* real = node_->as_floating_point();
    if (real == nullptr)
      refuse("is not a number; write one like 0.5, without quotes or brackets",
             node_->is_string() ? ", or name it under [parameters]" : "");
    if (!std::isfinite(real->get())) refuse("is not finite; give a finite number");
    return real->get();
  }

  [[nodiscard]] int whole_number(int lowest, int highest) const {
    const double value = node_->is_number() || is_formula() ? number() : 0.5;
    if (is_open()) return lowest;
    if (value != std::floor(value) || value < lowest || value > highest) {
      refuse("is not allowed; give a whole number from ", lowest, " to ", highest);
    }
    return static_cast<int>(value);
  }

  [[nodiscard]] int sign() const {
    const double value = node_->is_number() || is_formula() ? number() : 0;
    if (std::abs(value) != 1 && !is_open()) refuse("is not a sign; give 1 or -1");
    return value < 0 ? -1 : 1;
  }

  [[nodiscard]] std::string text() const {
    if (!node_->is_string()) refuse("is not text; write a name in quotes");
    return node_->as_string()->get();
  }

  // The place of the text among `names`. Capitals do not count, and - or a blank stands for _.
  [[nodiscard]] std::size_t choice(std::span<const std::string_view> names,
                                   std::string_view optional_end = "") const {
    std::string word = meron::input::lower_case(text());
    for (char& letter : word) letter = letter == '-' || letter == ' ' ? '_' : letter;
    if (word.ends_with(optional_end)) word.resize(word.size() - optional_end.size());
    for (std::size_t k = 0; k < names.size(); ++k) {
      if (names[k] == word) return k;
    }
    return choose(line() + ": " + name_, text(), names);
  }

 private:
  [[nodiscard]] bool is_formula() const {
    return node_->is_string() && named_ != nullptr && !named_->values.empty();
  }
  // Whether it cannot be judged yet, since some parameter has no value.
  [[nodiscard]] bool is_open() const {
    return is_formula() &&
           std::ranges::any_of(named_->values, [](auto& one) { return !one.second; });
  }

  [[nodiscard]] double value_of_formula() const {
    std::string values;
    const auto value = evaluate(text(), [&](std::string_view name) {
      std::vector<std::string_view> names;
      for (const auto& known : named_->values) names.push_back(known.first);
      choose(line() + ": the parameter", name, names);
      const double own = named_->values.find(name)->second.value_or(0);
      named_->used.emplace(name);
      values += meron::input::concat(values.empty() ? " at " : ", ", name, " = ", own);
      return own;
    });
    if (!value) refuse(R"(is not understood; write it like "gamma", "-0.5*gamma" or "(1 + d)/4")");
    if (is_open()) return 0;
    if (!std::isfinite(*value)) refuse("is not finite", values, "; give other values");
    return *value;
  }

  const toml::node* node_;
  std::string name_;
  std::string source_;
  NamedNumbers* named_;
};

}  // namespace driver
