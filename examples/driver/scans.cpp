#include "scans.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "lattices.hpp"
#include "meron/support/text_words.hpp"
#include "options.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::excerpt;
using meron::input::number_in;
using meron::input::refuse;

// Three decimal numbers as multiples of 1/scale, in which steps add up without rounding.
struct Decimals {
  std::array<std::int64_t, 3> units;
  double scale;
};

std::optional<Decimals> as_decimals(const std::array<double, 3>& numbers) {
  double scale = 1;
  for (int digits = 0; digits <= 22; ++digits, scale *= 10) {  // 10^22 is still an exact double
    const auto units = [&](std::size_t k) { return std::llround(numbers[k] * scale); };
    const auto is_exact = [&](double x) {
      return std::abs(x * scale) < 0x1p53 && std::round(x * scale) / scale == x;
    };
    if (std::ranges::all_of(numbers, is_exact)) return {{{units(0), units(1), units(2)}, scale}};
  }
  return std::nullopt;
}

// first:last:step. Each value is the number that one would have typed.
Arguments::Words range_of(std::string_view name, std::string_view word) {
  const auto refuse_range = [&](const auto&... why) {
    refuse(name, " = ", excerpt(word), why..., "; write first:last:step, such as 0.4:0.6:0.05");
  };
  const auto fields = meron::input::split(word, ":");
  if (fields.size() != 3) refuse_range(" is not a range");
  std::array<double, 3> numbers{};
  for (std::size_t k = 0; k < 3; ++k) numbers[k] = meron::input::parse_number(fields[k], name);
  const auto decimals = as_decimals(numbers);
  if (!decimals) refuse_range(" needs more than 15 digits");
  const auto [first, last, step] = decimals->units;
  if (step == 0) refuse_range(" has the step 0");
  const std::int64_t steps = (last - first) / step;
  const bool ends_at_last = (last - first) % step == 0;
  if (steps < 1 && first != last) {
    refuse_range(" has a step of the wrong sign, or one that is longer than the range");
  }
  if (!ends_at_last && last != 0 && (step - first) % last == 0 && (step - first) / last > 1) {
    refuse_range(" misses its last value, and looks like first:step:last");
  }
  if (steps >= static_cast<std::int64_t>(most_points)) {
    refuse_range(" has over ", most_points, " values");
  }
  Arguments::Words words;
  for (std::int64_t k = 0; k <= steps; ++k) {
    const std::int64_t units = first + (k * step);
    words.push_back(decimals->scale == 1 ? concat(units)
                                         : concat(static_cast<double>(units) / decimals->scale));
  }
  return words;
}

// Whether some comma may lie inside a number: 0,5 or 1,000 or 0,4,0,5 but not 1,2,4 or 0.5,1.
bool may_hold_decimal_comma(const std::vector<std::string_view>& items, bool whole_numbers) {
  bool joins = false;
  for (std::size_t k = 1; k < items.size(); ++k) {
    if (!number_in(concat(items[k - 1], ".", items[k].substr(0, items[k].find('.'))))) continue;
    if (items[k].size() > 1 && items[k][0] == '0' && items[k][1] != '.') return true;
    joins = true;
  }
  const auto has_point = [](std::string_view item) { return item.find('.') != std::string::npos; };
  if (!joins || whole_numbers || std::ranges::any_of(items, has_point)) return false;
  std::vector<double> values;
  values.reserve(items.size());
  for (const std::string_view item : items) values.push_back(number_in(item).value_or(0));
  const bool rises = std::ranges::adjacent_find(values, std::greater_equal{}) == values.end();
  const bool falls = std::ranges::adjacent_find(values, std::less_equal{}) == values.end();
  return items.size() == 2 || !(rises || falls);
}

// 4,6 may be one lattice or two, unless the lattice's name rules out one.
void refuse_bare_extents(const Arguments& arguments, std::string_view word,
                         const std::vector<std::string_view>& items) {
  const auto axes = named_axes(arguments);
  if (axes.value_or(items.size()) != items.size()) return;
  if (!std::ranges::all_of(items,
                           [](std::string_view item) { return number_in(item).has_value(); })) {
    return;
  }
  const auto joined = [&](std::string_view by) {
    return meron::input::clipped(meron::input::replace_all(word, ",", by));
  };
  refuse("size = ", excerpt(word), " has two meanings; write ", joined("x"),
         " for one lattice, or ", joined(" "), " for a scan");
}

std::vector<std::string_view> list_of(const Arguments& arguments, const Option& option,
                                      std::string_view word) {
  auto items = meron::input::split(word, ",");
  if (items.size() == 1) return {word};
  if (option.name == "size") {
    refuse_bare_extents(arguments, word, items);
  } else if (may_hold_decimal_comma(items, option.value == "N" || option.value == "M")) {
    const std::string dotted = meron::input::replace_all(word, ",", ".");
    refuse(option.name, " = ", excerpt(word), " may have a decimal comma; write ",
           items.size() == 2 ? meron::input::clipped(dotted) : "decimal points",
           ", or separate the values of a scan with spaces");
  }
  return items;
}

// A scan of one number, repeated, can only be a size with spaces for x.
void refuse_spaced_size(const Arguments::Words& words) {
  if (words.size() < 2 || !number_in(words.front())) return;
  if (std::ranges::adjacent_find(words, std::not_equal_to{}) != words.end()) return;
  std::string spaced;
  for (const std::string& word : words) spaced += (spaced.empty() ? "" : " ") + word;
  spaced = meron::input::clipped(spaced);
  refuse("size = ", spaced, " scans the same lattice twice; write --size ",
         meron::input::replace_all(spaced, " ", "x"), " for one lattice");
}

}  // namespace

void expand_scans(Arguments& arguments) {
  for (const std::string& key : arguments.scanned()) {
    const Option* known = find_option(key);
    const Option option = known != nullptr ? *known : Option{key, Takes::scan, "X", "", ""};
    Arguments::Words values;
    for (std::string word : arguments.words(option.name)) {
      if (word.size() > 1 && word.ends_with(',')) word.pop_back();  // as in 1, 2, 4
      for (const std::string_view item : list_of(arguments, option, word)) {
        const bool is_range = item.find(':') != std::string_view::npos;
        const auto more =
            is_range ? range_of(option.name, item) : Arguments::Words{std::string(item)};
        values.insert(values.end(), more.begin(), more.end());
        if (values.size() <= most_points) continue;
        refuse(option.name, " has over ", most_points, " values; split the scan");
      }
    }
    if (option.name == "size") refuse_spaced_size(values);
    arguments.set(option.name, std::move(values));
  }
}

}  // namespace driver
