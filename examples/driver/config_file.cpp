#include <algorithm>
#include <set>
#include <string>

#include "input.hpp"
#include "meron/support/error.hpp"
#include "model_table.hpp"
#include "options.hpp"
#include "toml_file.hpp"

namespace driver {
namespace {

using meron::input::concat;
using meron::input::refuse;

// A value as it would stand on the command line.
std::string word_of(const toml::node& node, const std::string& place) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return concat(integer->get());
  if (const auto* real = node.as_floating_point()) return concat(real->get());
  if (const auto* time = node.as_time()) {
    const toml::time& value = time->get();
    return concat(int{value.hour}, ":", int{value.minute}, ":", int{value.second});
  }
  refuse(place, " has a value of the wrong kind; give a number, text in quotes, or a list of them");
}

// An inner list is one value: the extents of a lattice, or the components of a wave vector.
std::string joined_word(const toml::node& node, const char* joint, const std::string& place) {
  if (!node.is_array()) return word_of(node, place);
  std::string word;
  for (const toml::node& part : *node.as_array()) {
    word += (word.empty() ? "" : joint) + word_of(part, place);
  }
  return word;
}

Arguments::Words words_of(const toml::node& node, std::string_view name, const std::string& place) {
  const toml::array* list = node.as_array();
  if (name == "size" && (list == nullptr || list->empty() || list->front().is_number())) {
    return {joined_word(node, "x", place)};
  }
  if (list == nullptr || name == "model") return {word_of(node, place)};
  const char* joint = find_option(name)->value == wave_list ? "," : nullptr;
  if (name == "size") joint = "x";
  Arguments::Words words;
  for (const toml::node& item : *list) {
    words.push_back(joint != nullptr ? joined_word(item, joint, place) : word_of(item, place));
  }
  return words;
}

// A parameter as it would stand after --set.
void add_parameter(std::string_view name, const toml::node& node, const std::string& place,
                   Arguments::Words& set) {
  const Arguments::Words values = words_of(node, "", place);
  set.push_back(concat(name, "=", values.empty() ? "" : values.front()));
  if (!values.empty()) set.insert(set.end(), values.begin() + 1, values.end());
}

// Whether a [model_file] has this parameter, which may then stand among the options as in a result.
bool has_parameter(const toml::table& file, std::string_view name) {
  const auto parameters = file["model_file"]["parameters"];
  const toml::array* names = parameters.as_array();
  if (names == nullptr) return parameters[name].node() != nullptr;
  return std::ranges::any_of(
      *names, [&](const toml::node& item) { return item.value<std::string_view>() == name; });
}

}  // namespace

Arguments read_config_file(const std::string& path) {
  Arguments arguments;
  std::set<std::string> seen;
  Arguments::Words set;
  const toml::table file = read_toml_file(path, R"(beta = 0.5, mu = [0, 1] or size = "8x8")");
  for (const auto& [key, node] : file) {
    const std::string place = place_of(key);
    std::string name(key.str());
    std::ranges::replace(name, '_', '-');
    const Option* option = find_option(name);
    if (option == nullptr && name != "model" && has_parameter(file, key.str())) {
      add_parameter(key.str(), node, place, set);
      continue;
    }
    if (node.is_table() && name == "set") {
      for (const auto& [own, value] : *node.as_table())
        add_parameter(own, value, place_of(own), set);
      continue;
    }
    if (node.is_table() && name != "model-file") {
      refuse(
          place,
          " is a table; write all keys at the top level, but for those of [model_file] and [set]");
    }
    if (option == nullptr && name != "model") {
      refuse(place, " is not a known key; ", suggest_option(name, ""));
    }
    if (name == "config") refuse(place, " cannot name another file; copy its lines here");
    if (!seen.insert(name).second) refuse(place, " is given twice; remove one");
    if (const toml::table* model = node.as_table()) {
      arguments.set(name, {checked_model_content(*model, path)});
    } else if (option == nullptr || option->takes != Takes::nothing) {
      arguments.set(name, words_of(node, name, place));
    } else if (!node.is_boolean()) {
      refuse(place, " is a switch; write true or false, without quotes");
    } else if (node.value_or(false)) {
      arguments.set(name, {"true"});
    }
  }
  for (const std::string& word : arguments.words("set")) set.push_back(word);
  if (!set.empty()) arguments.set("set", set);
  arguments.unpack_set();
  return arguments;
}

}  // namespace driver
