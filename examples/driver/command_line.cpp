#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <string>

#include "input.hpp"
#include "meron/support/error.hpp"
#include "meron/version.hpp"
#include "options.hpp"

namespace driver {
namespace {

using meron::input::concat;

constexpr const char* introduction = R"(Meron-cluster quantum Monte Carlo.

  meron hubbard|spinless|heisenberg|flavours OPTIONS    simulate a model
  meron fit --help                                      fit result files

Several values after an option marked ... scan all combinations.)";

constexpr const char* examples = R"(Examples:
  meron hubbard --size 32x32 --temperature 0.526 --mu 1
  meron hubbard --size 8x8 16x16 --beta 1 2 4 --mu 1 --csv scan.csv
  meron hubbard --size 64x64 --beta 2 --mu 1 --checkpoint run --max-time 12h \
      --target-error pair_susceptibility=0.005 --output result.json
  meron hubbard --size 16x16 --beta 4 --mu 1 --disorder 2 --realizations 20
  meron spinless --size 4x2 --beta 2 --V 3 --method exact
  meron heisenberg --lattice honeycomb --size 6x6 --beta 8 --field 1 --json
  mpirun -n 4 meron --config scan.toml

Exit status: 0 done or out of time, 1 failed, 2 bad input, 128 + n stopped by signal n.)";

void add_options(CLI::App& app) {
  for (const Option& option : all_options) {
    const std::string name = concat("--", option.name);
    const std::string help = concat(option.help, option.models.empty() ? "" : "; ", option.models);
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

[[noreturn]] void refuse_word(const std::string& word) {
  const std::size_t dashes = word.find_first_not_of('-');
  if (dashes == 0) {
    meron::input::refuse("'", word,
                         "' belongs to no option; write the model first, and each "
                         "value after its option");
  }
  const std::string name = word.substr(0, word.find('='));
  meron::input::refuse("the option ", name, " is unknown; ",
                       suggest_option(name.substr(std::min(dashes, name.size())), "--"));
}

}  // namespace

CommandLine read_command_line(std::vector<std::string> words) {
  CommandLine line;
  if (!words.empty() && !words.front().starts_with('-')) {
    line.arguments.set("model", {words.front()});
    words.erase(words.begin());
  }
  for (std::string& word : words) {  // CLI11 would take these numbers for options
    if (word.starts_with("-.")) word.insert(1, 1, '0');
    if (word == "-inf" || word == "-nan") word.insert(0, 1, ' ');
  }

  CLI::App app(introduction, "meron");
  app.footer(examples);
  app.allow_extras();
  app.set_version_flag("--version", concat("meron ", meron::version));
  add_options(app);
  try {
    std::ranges::reverse(words);
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return {.answer = app.help()};
  } catch (const CLI::CallForVersion& version) {
    return {.answer = concat(version.what(), "\n")};
  } catch (const CLI::ParseError& error) {
    meron::input::refuse(error.what(), "; see meron --help");
  }
  for (const std::string& word : app.remaining()) refuse_word(word);

  for (const Option& option : all_options) {
    const CLI::Option* given = app.get_option(concat("--", option.name));
    if (given->count() == 0) continue;
    line.arguments.set(
        option.name, option.takes == Takes::nothing ? Arguments::Words{"true"} : given->results());
  }
  return line;
}

}  // namespace driver
