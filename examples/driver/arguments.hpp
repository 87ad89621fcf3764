// The options that the user gave, as text, and their conversion to values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "options.hpp"

namespace driver {

struct OwnObservables;

// Each conversion is empty if the option is not given, and throws meron::InputError for bad text.
class Arguments {
 public:
  using Words = std::vector<std::string>;

  void set(std::string_view name, Words words) { given_[std::string(name)] = std::move(words); }
  void erase(std::string_view name) { given_.erase(std::string(name)); }
  // Moves the values of --set to the `parameter_key` of each name.
  void unpack_set();
  // A flag that stays off, whatever the defaults say.
  void switch_off(std::string_view name) { switched_off_.emplace_back(name); }
  // Takes what only `defaults` has. An option also overrides its alternative, as beta does T.
  void fill_from(const Arguments& defaults);
  // Refuses a missing model, an option of another model, and options that exclude each other.
  void check() const;

  [[nodiscard]] bool has(std::string_view name) const { return given_.contains(name); }
  [[nodiscard]] bool flag(std::string_view name) const { return text(name) == "true"; }
  // Those that are given and can be scanned, the fastest last.
  [[nodiscard]] Words scanned() const;
  [[nodiscard]] Words words(std::string_view name) const;
  // The words, also split at commas.
  [[nodiscard]] Words items(std::string_view name) const;

  [[nodiscard]] std::optional<std::string> text(std::string_view name) const;
  [[nodiscard]] std::optional<double> number(std::string_view name) const;
  // Each of the items.
  [[nodiscard]] std::vector<double> numbers(std::string_view name) const;
  [[nodiscard]] std::optional<double> seconds(std::string_view name) const;
  [[nodiscard]] std::optional<double> bytes(std::string_view name) const;
  [[nodiscard]] std::optional<std::uint64_t> count(std::string_view name, std::uint64_t lowest,
                                                   std::uint64_t highest) const;
  [[nodiscard]] std::optional<int> small_count(std::string_view name, int lowest) const;
  [[nodiscard]] std::optional<std::vector<int>> extents(std::string_view name) const;

  std::shared_ptr<const OwnObservables> own_observables;  // from Python

 private:
  std::map<std::string, Words, std::less<>> given_;
  Words switched_off_;
};

// Where Arguments holds a model's parameter: under the option of that name, or else "set NAME".
std::string parameter_key(std::string_view name);

// The values of --method: each meron::Method in its order, then exact.
std::vector<std::string_view> method_choices();

// With the models that have the option, and the names that it takes.
std::string help_of(const Option& option);

// A number, or a multiple of π such as -3pi/4.
std::optional<double> angle_in(std::string word);

// The place of `word` among `names`. `option` starts the message if it has none.
std::size_t choose(std::string_view option, std::string_view word,
                   std::span<const std::string_view> names);

// "did you mean ...?" with the option nearest to `word`, or where to look them up.
std::string suggest_option(std::string_view word, std::string_view prefix);

}  // namespace driver
