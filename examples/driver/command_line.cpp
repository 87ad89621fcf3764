#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "help_text.hpp"
#include "input.hpp"
#include "meron/support/text_words.hpp"
#include "meron/version.hpp"
#include "options.hpp"

namespace driver {
namespace {

using meron::input::concat;

constexpr const char* introduction = R"(Meron-cluster quantum Monte Carlo.

  meron hubbard|spinless|flavours OPTIONS               simulate fermions
  meron heisenberg|xxz|ising OPTIONS                    simulate a magnet
  meron custom --model-file FILE OPTIONS                simulate your own
  meron fit --help                                      fit result files
  meron merge --help                                    join runs with different seeds
  meron select --help                                   keep some of their points
  meron continuation --help                             prepare them for MaxEnt

Several values after an option marked ... scan all combinations:
1 2 4, or 0.5,1,2, or the range 0.4:0.6:0.05.)";

constexpr const char* examples = R"(Examples:
  meron hubbard --size 32x32 --temperature 0.526 --mu 1
  meron hubbard --size 8x8 16x16 --beta 1 2 4 --mu 1 --csv scan.csv
  meron hubbard --size 64x64 --beta 2 --mu 1 --checkpoint run --max-time 12h \
      --target-error pair_susceptibility=0.005 --output result.json
  meron hubbard --size 16x16 --beta 4 --mu 1 --disorder 2 --realizations 20
  meron spinless --size 4x2 --beta 2 --V 3 --method exact
  meron heisenberg --lattice honeycomb --size 6x6 --beta 8 --field 1 --json
  meron ising --size 8x8 16x16 --beta L --transverse-field 3:3.1:0.05 --measure binder_ratio
  meron custom --model-file xxz.toml --size 16x16 --beta 8 --mu 0:2:0.5
  mpirun -n 4 meron --config scan.toml

Exit status: 0 done or out of time, 1 failed, 2 bad input, 128 + n stopped by signal n.)";

void add_options(CLI::App& app) {
  for (const Option& option : all_options) {
    const std::string name = concat("--", option.name);
    const std::string help = help_of(option);
    if (option.takes == Takes::nothing) {
      app.add_flag(name, help)->disable_flag_override()->group(std::string(option.group));
      continue;
    }
    // Values stay text, and surplus ones are kept, so that both sources get the same messages.
    app.add_option(name, CLI::callback_t{}, help)
        ->expected(1, -1)
        ->allow_extra_args()
        ->option_text(concat(option.value, option.takes == Takes::scan ? " ..." : ""))
        ->group(std::string(option.group));
  }
}

bool is_negative_number(std::string_view word) {
  return word.starts_with('-') &&
         (word.find_first_of("0123456789.") == 1 || word == "-inf" || word == "-nan" ||
          angle_in(std::string(word.substr(0, word.find(',')))));
}

[[noreturn]] void refuse_word(const std::string& word) {
  const std::size_t dashes = word.find_first_not_of('-');
  if (dashes == 0 || is_negative_number(word)) {
    meron::input::refuse(meron::input::excerpt(word),
                         " belongs to no option; write the model first, and each "
                         "value after its option");
  }
  const std::string name = word.substr(0, word.find('='));
  meron::input::refuse("the option ", meron::input::clipped(name),
                       name == "-h" ? " asks for help and takes no value; " : " is unknown; ",
                       suggest_option(name.substr(std::min(dashes, name.size())), "--"));
}

// CLI11 takes -.5 for an option and [a,b] apart, so values reach it behind this mark.
constexpr char value_mark = ':';

// `value` follows `option`, and must not be the next option.
void require_value(const std::string& option, const std::string& value) {
  if (!value.starts_with("--") && value != "-h") return;
  const std::string next = meron::input::clipped(value);
  meron::input::refuse(option, " has no value before ", next, "; give one, or write ", option, "=",
                       next, " if that is the value");
}

std::vector<std::string> with_marked_values(const std::vector<std::string>& words) {
  std::vector<std::string> marked;
  bool needs_value = false;
  for (std::size_t k = 0; k < words.size(); ++k) {
    std::string word = words[k];
    if (needs_value) require_value(words[k - 1], word);
    if (needs_value || !word.starts_with('-') || is_negative_number(word)) {
      marked.push_back(value_mark + word);
      needs_value = false;
      continue;
    }
    const bool before_number = k + 1 < words.size() && meron::input::number_in(words[k + 1]);
    // Of the short options only a lone -h is known: CLI11 would read -hx as -h -x.
    if (!word.starts_with("--") && (word != "-h" || before_number)) {
      if (word != "-help" && std::ranges::count(words, "--help") == 0) refuse_word(word);
    }
    const std::size_t equals = word.find('=');
    const Option* option =
        word.starts_with("--") ? find_option(word.substr(0, equals).substr(2)) : nullptr;
    if (option != nullptr && option->takes != Takes::nothing) {
      needs_value = equals == std::string::npos || equals + 1 == word.size();
      if (!needs_value) word.insert(equals + 1, 1, value_mark);
    }
    marked.push_back(word);
  }
  return marked;
}

std::string unmarked(const std::string& word) {
  return word.starts_with(value_mark) ? word.substr(1) : word;
}

// Brackets mean what they do in TOML: [4,6] is one size, and any other list has a value per item.
// The name of a file keeps them, and so do wave vectors.
void add_value(const Option& option, std::string_view word, Arguments::Words& words) {
  const bool is_path = option.value == "FILE" || option.value == "DIR";
  if (is_path || option.value == wave_list || !word.starts_with('[') || !word.ends_with(']')) {
    words.emplace_back(word);
    return;
  }
  const std::string_view inner = word.substr(1, word.size() - 2);
  const bool nested = inner.find('[') != std::string_view::npos;
  for (const std::string_view group : meron::input::split(inner, nested ? "[]" : "")) {
    auto items = meron::input::split(group, ",");
    std::erase(items, "");
    const auto is_number = [](std::string_view item) {
      return meron::input::number_in(item).has_value();
    };
    const bool one_size = option.name == "size" && std::ranges::all_of(items, is_number);
    for (std::size_t k = 0; k < items.size(); ++k) {
      if (one_size && k > 0) {
        words.back() += concat("x", items[k]);
      } else {
        words.emplace_back(items[k]);
      }
    }
  }
}

}  // namespace

CommandLine read_command_line(std::vector<std::string> words) {
  CommandLine line;
  if (!words.empty() && !words.front().starts_with('-')) {
    line.arguments.set("model", {words.front()});
    words.erase(words.begin());
  }
  words = with_marked_values(words);

  CLI::App app(introduction, "meron");
  app.footer(examples);
  app.allow_extras();
  app.set_version_flag("--version", concat("meron ", meron::version));
  add_options(app);
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return {.answer = help_text(app)};
  } catch (const CLI::CallForVersion& version) {
    return {.answer = concat(version.what(), "\n")};
  } catch (const CLI::ParseError& error) {
    meron::input::refuse(meron::input::clipped(error.what(), 200), "; see meron --help");
  }
  for (const std::string& word : app.remaining()) refuse_word(unmarked(word));

  for (const Option& option : all_options) {
    const CLI::Option* given = app.get_option(concat("--", option.name));
    if (given->count() == 0) continue;
    Arguments::Words values;
    for (const std::string& word : given->results()) add_value(option, unmarked(word), values);
    line.arguments.set(option.name,
                       option.takes == Takes::nothing ? Arguments::Words{"true"} : values);
  }
  return line;
}

}  // namespace driver
