// The text of --help. CLI11 2.5 and later would reflow its columns and examples.
#pragma once

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <string>
#include <utility>
#include <vector>

namespace driver {

inline std::string help_entry(const CLI::Option& option) {
  constexpr std::size_t column = 30;
  const std::string indent(column, ' ');
  const CLI::Formatter words;
  std::string text = "  " + words.make_option_name(&option, option.get_positional()) +
                     words.make_option_opts(&option);
  text += text.size() < column ? indent.substr(text.size()) : '\n' + indent;
  for (const char letter : option.get_description()) {
    text += letter;
    if (letter == '\n') text += indent;
  }
  return text + '\n';
}

inline std::string help_text(const CLI::App& app) {
  const std::string default_group = app.get_help_ptr()->get_group();
  std::string text = app.get_description() + "\nUsage: " + app.get_name() + " [OPTIONS]";
  std::vector<std::pair<std::string, std::string>> groups{{"Positionals", ""}};
  for (const CLI::Option* option : app.get_options()) {
    std::string title = option->get_group() == default_group ? "Options" : option->get_group();
    if (option->get_positional()) {
      title = groups.front().first;
      text += ' ' + CLI::Formatter().make_option_usage(option);
    }
    auto group = std::ranges::find(groups, title, &decltype(groups)::value_type::first);
    if (group == groups.end()) group = groups.insert(group, {title, ""});
    group->second += help_entry(*option);
  }
  text += '\n';
  for (const auto& [title, entries] : groups) {
    if (!title.empty() && !entries.empty())
      text.append("\n").append(title).append(":\n") += entries;
  }
  return text + '\n' + app.get_footer() + '\n';
}

}  // namespace driver
