#include "arguments.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <limits>
#include <memory>
#include <numbers>
#include <numeric>

#include "expression.hpp"
#include "meron/description/settings.hpp"
#include "meron/support/text_words.hpp"
#include "observables.hpp"
#include "options.hpp"

namespace driver {
namespace {

using meron::input::clipped;
using meron::input::concat;
using meron::input::excerpt;
using meron::input::lower_case;
using meron::input::refuse;

// Options that say the same thing in different ways.
constexpr std::array<std::array<std::string_view, 3>, 5> alternatives{
    {{"beta", "temperature"},
     {"mu", "site-mu", "site-mu-file"},
     {"mu", "density"},
     {"size", "links", "link-list"},
     {"wave-vectors", "wave-path"}}};

constexpr std::size_t longest_value = 4096;  // that of a path

// What physicists and other programs call some options, in lower case.
struct Synonym {
  std::string_view word;
  std::string_view option;
  std::string_view remark;
};
constexpr auto synonyms = std::to_array<Synonym>({
    {"l", "size", " It takes all extents, as in 16x16"},
    {"lx", "size", " It takes all extents, as in 16x16"},
    {"ly", "size", " It takes all extents, as in 16x16"},
    {"lz", "size", " It takes all extents, as in 4x4x4"},
    {"length", "size", " It takes all extents, as in 16x16"},
    {"t", "temperature", ""},
    {"h", "field", ""},
    {"j", "couplings", " It takes one for each axis, as in 1,0.5"},
    {"jx", "couplings", " It takes one for each axis, as in 1,0.5"},
    {"jy", "couplings", " It takes one for each axis, as in 1,0.5"},
    {"bc", "boundary", ""},
    {"nf", "flavours", ""},
    {"o", "output", ""},
    {"chemical-potential", "mu", ""},
    {"filling", "density", " It counts the particles per site"},
    {"thermalization", "warmup", ""},
    {"time", "max-time", ""},
});

// The fewest insertions, deletions and changes of letters that turn `a` into `b`.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t k = 1; k <= b.size(); ++k) {
      const std::size_t changed = diagonal + (letter == b[k - 1] ? 0 : 1);
      diagonal = std::exchange(row[k], std::min({changed, row[k] + 1, row[k - 1] + 1}));
    }
  }
  return row.back();
}

// A name that `word` misspells or abbreviates, or nothing.
std::string_view nearest(std::string_view word, std::span<const std::string_view> names) {
  const std::string lower = lower_case(word.substr(0, 100));
  std::string_view best;
  std::size_t least = std::min<std::size_t>(1 + (word.size() / 2), 4);
  for (const std::string_view name : names) {
    std::size_t distance = edit_distance(lower, lower_case(name));
    if (word.size() >= 3 && name.starts_with(lower)) distance = std::min<std::size_t>(distance, 1);
    if (distance >= least) continue;
    least = distance;
    best = name;
  }
  return best;
}

struct Unit {
  std::string_view suffix;
  double factor;
};

double number_with_unit(std::string_view text, std::string_view name, std::span<const Unit> units,
                        std::string_view examples) {
  const std::string lower = lower_case(text);
  for (const auto [suffix, factor] : units) {
    if (!lower.ends_with(suffix)) continue;
    const std::string digits = lower.substr(0, lower.size() - suffix.size());
    if (meron::input::number_in(meron::input::replace_all(digits, ",", "."))) {
      return factor * meron::input::parse_number(digits, name);
    }
  }
  refuse(name, " = ", excerpt(text), " is not understood; write it like ", examples);
}

template <class Integer>
std::optional<Integer> integer_in(std::string_view text) {
  Integer value = 0;
  const char* const first = std::to_address(text.begin());
  const auto [end, error] = std::from_chars(first, first + text.size(), value);
  if (error != std::errc{} || end != first + text.size()) return std::nullopt;
  return value;
}

// Slurm's forms: m:s, h:m:s, d-h, d-h:m and d-h:m:s.
std::optional<double> clock_seconds(std::string_view text) {
  const std::size_t dash = text.find('-');
  const bool has_days = dash != std::string_view::npos;
  auto fields = meron::input::split(has_days ? text.substr(dash + 1) : text, ":");
  if (fields.size() > 3 || (!has_days && fields.size() == 1)) return std::nullopt;
  if (has_days) {
    fields.resize(3, "0");
    fields.insert(fields.begin(), text.substr(0, dash));
  }
  constexpr std::array<double, 4> seconds_in{86400, 3600, 60, 1};
  double seconds = 0;
  for (std::size_t k = 0; k < fields.size(); ++k) {
    const auto count = integer_in<unsigned>(fields[k]);
    if (!count) return std::nullopt;
    seconds += *count * seconds_in.at(seconds_in.size() - fields.size() + k);
  }
  return seconds;
}

}  // namespace

void Arguments::fill_from(const Arguments& defaults) {
  auto inherited = defaults.given_;
  for (const auto& group : alternatives) {
    if (std::ranges::none_of(group, [&](std::string_view name) { return has(name); })) continue;
    for (const std::string_view name : group) inherited.erase(std::string(name));
  }
  for (const std::string& name : switched_off_) inherited.erase(name);
  given_.merge(inherited);
}

void Arguments::check() const {
  const std::string model = text("model").value_or("");
  if (model.empty()) {
    refuse(
        "the model is missing; start with hubbard, spinless, heisenberg, flavours, xxz, ising or "
        "custom, or "
        "see meron --help");
  }
  choose("model", model, model_names);
  for (const Option& option : all_options) {
    if (!has(option.name)) continue;
    const Words given = words(option.name);
    if (given.empty() || std::ranges::any_of(given, &std::string::empty)) {
      refuse(option.name, " is empty; give it a value, or leave it out");
    }
    if (option.takes == Takes::one && given.size() > 1) {
      refuse(option.name, " has the values ", clipped(given[0]), " and ", clipped(given[1]),
             ", but cannot be scanned; give one");
    }
    const bool is_content = option.name == "model-file" && is_model_content(given.front());
    if (option.takes == Takes::one && given.front().size() > longest_value && !is_content) {
      refuse(option.name, " = ", excerpt(given.front()), " has more than the limit of ",
             longest_value, " characters; shorten it");
    }
    if (option.suits(model) || (model == "custom" && option.is_coupling())) continue;
    refuse(option.name, " = ", clipped(given.front()), " does not apply to ", model, ", only to ",
           option.models, "; leave it out", option.name == "J" ? ", or give --couplings" : "");
  }
  for (const std::string& key : scanned()) {
    if (model == "custom" || find_option(key) != nullptr) continue;
    refuse(key, " does not apply to ", model, ", which has no such parameter; leave it out");
  }
  for (const auto& group : alternatives) {
    std::string first;
    for (const std::string_view name : group) {
      if (!has(name)) continue;
      const std::string given = concat(name, " = ", clipped(words(name).front()));
      if (!first.empty()) refuse(first, " and ", given, " are both given; give one of them");
      first = given;
    }
  }
}

void Arguments::unpack_set() {
  std::string key;
  for (const std::string& word : words("set")) {
    const std::size_t equals = word.find('=');
    if (equals != std::string::npos) {
      const std::string_view name =
          meron::detail::trimmed(std::string_view(word).substr(0, equals));
      key = is_parameter_name(name) ? parameter_key(name) : "";
      if (has(key)) refuse(clipped(name), " is given twice; give all its values in one place");
    }
    const std::string value = equals != std::string::npos ? word.substr(equals + 1) : word;
    if (key.empty() || value.empty()) {
      refuse("set = ", excerpt(word), " needs a name and a value; write it like gamma=3");
    }
    given_[key].push_back(value);
  }
}

Arguments::Words Arguments::scanned() const {
  Words keys;
  for (const Option& option : all_options) {
    if (option.takes == Takes::scan && has(option.name)) keys.emplace_back(option.name);
  }
  for (const auto& entry : given_) {
    if (entry.first.starts_with("set ")) keys.push_back(entry.first);
  }
  return keys;
}

std::string parameter_key(std::string_view name) {
  const Option* option = find_option(meron::input::replace_all(name, "_", "-"));
  return option != nullptr && option->is_coupling() ? std::string(option->name)
                                                    : concat("set ", clipped(name, 100));
}

Arguments::Words Arguments::words(std::string_view name) const {
  const auto entry = given_.find(name);
  return entry != given_.end() ? entry->second : Words{};
}

Arguments::Words Arguments::items(std::string_view name) const {
  Words items;
  for (const std::string& word : words(name)) {
    for (const std::string_view item : meron::input::split(word, ",")) items.emplace_back(item);
    if (word.ends_with(',')) items.pop_back();
  }
  return items;
}

std::optional<std::string> Arguments::text(std::string_view name) const {
  const Words given = words(name);
  if (given.empty()) return std::nullopt;
  return given.front();
}

std::optional<double> Arguments::number(std::string_view name) const {
  const auto word = text(name);
  if (!word) return std::nullopt;
  return meron::input::parse_number(*word, name);
}

std::vector<double> Arguments::numbers(std::string_view name) const {
  std::vector<double> values;
  for (const std::string& item : items(name))
    values.push_back(meron::input::parse_number(item, name));
  return values;
}

std::optional<double> Arguments::seconds(std::string_view name) const {
  const auto word = text(name);
  if (!word) return std::nullopt;
  if (const auto seconds = clock_seconds(*word)) return seconds;
  constexpr auto units =
      std::to_array<Unit>({{"", 1}, {"s", 1}, {"m", 60}, {"min", 60}, {"h", 3600}, {"d", 86400}});
  return number_with_unit(*word, name, units, "90 (seconds), 15m, 12h, 1:30:00 or 1-00:00:00");
}

std::optional<double> Arguments::bytes(std::string_view name) const {
  const auto word = text(name);
  if (!word) return std::nullopt;
  constexpr auto units = std::to_array<Unit>({{"", 1},
                                              {"k", 1e3},
                                              {"kb", 1e3},
                                              {"m", 1e6},
                                              {"mb", 1e6},
                                              {"g", 1e9},
                                              {"gb", 1e9},
                                              {"t", 1e12},
                                              {"tb", 1e12}});
  return number_with_unit(*word, name, units, "8e9 (bytes), 500MB or 8GB");
}

std::optional<std::uint64_t> Arguments::count(std::string_view name, std::uint64_t lowest,
                                              std::uint64_t highest) const {
  const auto word = text(name);
  if (!word) return std::nullopt;
  auto value = integer_in<std::uint64_t>(*word);
  // 1e5 is a count, but 10.000 may mean ten thousand.
  const bool scientific = word->find_first_of("eE") != std::string::npos;
  if (const auto real = meron::input::number_in(*word); !value && real && scientific) {
    if (*real >= 0 && *real < 0x1p53 && *real == std::floor(*real)) {
      value = static_cast<std::uint64_t>(*real);
    }
  }
  if (!value || *value < lowest || *value > highest) {
    refuse(name, " = ", excerpt(*word), " is not allowed; give a whole number from ", lowest,
           " to ", highest,
           word->find_first_of(",.") != std::string::npos ? ", without a point or a comma" : "");
  }
  return value;
}

std::optional<int> Arguments::small_count(std::string_view name, int lowest) const {
  const auto value =
      count(name, static_cast<std::uint64_t>(lowest), std::numeric_limits<int>::max());
  if (!value) return std::nullopt;
  return static_cast<int>(*value);
}

std::optional<std::vector<int>> Arguments::extents(std::string_view name) const {
  const auto word = text(name);
  if (!word) return std::nullopt;
  const std::string plain = meron::input::replace_all(*word, "×", "x");
  std::vector<int> extents;
  for (const std::string_view field : meron::input::split(plain, "xX")) {
    const auto extent = integer_in<int>(field);
    if (!extent) {
      refuse(name, " = ", excerpt(*word),
             " is not a size; write whole numbers below 2e9 joined by "
             "x, such as 8, 16x16 or 4x4x4");
    }
    extents.push_back(*extent);
  }
  return extents;
}

std::vector<std::string_view> method_choices() {
  std::vector<std::string_view> names(meron::method_names().begin(), meron::method_names().end());
  names.emplace_back("exact");
  return names;
}

std::string help_of(const Option& option) {
  std::string help = concat(option.help, option.models.empty() ? "" : "; ", option.models);
  std::vector<std::string_view> names;
  if (option.name == "method") names = method_choices();
  if (option.name == "measure") names = observable_names();
  constexpr std::size_t width = 48;
  std::size_t used = help.size();
  for (const std::string_view name : names) {
    const bool fits = used + name.size() + 2 <= width;
    used = (fits ? used : 0) + name.size() + 2;
    help += concat(fits ? " " : "\n", name, name == names.back() ? "" : ",");
  }
  return help;
}

std::optional<double> angle_in(std::string word) {
  word = meron::input::replace_all(meron::input::lower_case(word), "π", "pi");
  std::erase(word, ' ');
  const std::size_t pi = word.find("pi");
  if (pi == std::string::npos) return meron::input::number_in(word);
  std::string factor = word.substr(0, pi);
  if (factor.ends_with('*')) factor.pop_back();
  const std::string rest = pi + 2 < word.size() ? word.substr(pi + 2) : "/1";
  auto above = meron::input::number_in(factor);
  if (!above && factor.find_first_of("0123456789.") == std::string::npos) {
    above = meron::input::number_in(factor + '1');  // a bare sign
  }
  const auto below = meron::input::number_in(rest.substr(1));
  if (!above || !below || *below == 0 || rest[0] != '/') return std::nullopt;
  return *above * std::numbers::pi / *below;
}

std::size_t choose(std::string_view option, std::string_view word,
                   std::span<const std::string_view> names) {
  const auto found = std::ranges::find(names, word);
  if (found != names.end()) return static_cast<std::size_t>(found - names.begin());
  std::string all;
  for (const std::string_view name : names) all += concat(all.empty() ? "" : ", ", name);
  const std::string_view guess = nearest(word, names);
  refuse(option, " = ", excerpt(word), " is unknown",
         guess.empty() ? "" : concat(" (did you mean ", guess, "?)"), "; choose from ", all);
}

std::string suggest_option(std::string_view word, std::string_view prefix) {
  const auto synonym = std::ranges::find(synonyms, lower_case(word), &Synonym::word);
  if (synonym != synonyms.end()) {
    return concat("did you mean ", prefix, synonym->option, "?", synonym->remark);
  }
  std::vector<std::string_view> names;
  if (prefix.empty()) names.emplace_back("model");
  for (const Option& option : all_options) names.push_back(option.name);
  const std::string_view guess = nearest(word, names);
  return guess.empty() ? "see meron --help" : concat("did you mean ", prefix, guess, "?");
}

}  // namespace driver
