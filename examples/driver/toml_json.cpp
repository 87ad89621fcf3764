#include "toml_json.hpp"

#include <cmath>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>
#include <utility>
#include <vector>

#include "meron/support/text_words.hpp"

namespace driver {
namespace {

using Json = nlohmann::ordered_json;  // the one kind that the driver compiles
using meron::input::clipped;
using meron::input::concat;
using meron::input::refuse;

constexpr int deepest_json = 16;

Json converted(const toml::node& node) {
  if (const auto* table = node.as_table()) {
    Json object = Json::object();
    for (const auto& [key, value] : *table) object[std::string(key.str())] = converted(value);
    return object;
  }
  if (const auto* list = node.as_array()) {
    Json array = Json::array();
    for (const toml::node& item : *list) array.push_back(converted(item));
    return array;
  }
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* integer = node.as_integer()) return integer->get();
  if (const auto* flag = node.as_boolean()) return flag->get();
  if (const auto* real = node.as_floating_point()) {
    return std::isfinite(real->get()) ? Json(real->get()) : Json(concat(real->get()));
  }
  std::ostringstream date;
  date << toml::node_view(node);
  return date.str();
}

void append(toml::array& list, const Json& json, const std::string& source) {
  if (json.is_object()) {
    toml::table table;
    for (const auto& entry : json.items()) {
      toml::array one;
      append(one, entry.value(), source);
      table.insert(entry.key(), std::move(one.front()));
    }
    list.push_back(std::move(table));
  } else if (json.is_array()) {
    toml::array items;
    for (const Json& item : json) append(items, item, source);
    list.push_back(std::move(items));
  } else if (json.is_string()) {
    list.push_back(json.get<std::string>());
  } else if (json.is_boolean()) {
    list.push_back(json.get<bool>());
  } else if (json.is_null()) {
    refuse(source, " has a null; give a value, or leave its key out");
  } else if (const auto real = json.get<double>();
             json.is_number_float() || std::abs(real) >= 0x1p63) {
    list.push_back(real);
  } else {
    list.push_back(json.get<std::int64_t>());
  }
}

}  // namespace

std::string json_of(const toml::node& node) { return converted(node).dump(); }

toml::table table_of_json(const std::string& text, const std::string& source) {
  std::vector<std::set<std::string>> keys;  // of the objects that are open
  const auto check = [&](int depth, Json::parse_event_t event, const Json& parsed) {
    using Event = Json::parse_event_t;
    if (depth > deepest_json) {
      refuse(source, " is nested beyond the limit of ", deepest_json, " levels; write it flatter");
    }
    if (event == Event::object_start) keys.emplace_back();
    if (event == Event::object_end) keys.pop_back();
    if (event == Event::key && !keys.back().insert(parsed.get<std::string>()).second) {
      refuse(source, ": ", clipped(parsed.get<std::string>()), " is given twice; remove one");
    }
    return true;
  };
  toml::array one;
  try {
    append(one, Json::parse(text, check), source);
  } catch (const Json::exception& error) {
    refuse(source, " is not JSON (", clipped(error.what(), 200),
           "); copy model_file from a result, or write a TOML file");
  }
  if (!one.front().is_table()) refuse(source, " is no JSON object; put its keys in { }");
  return *one.front().as_table();
}

}  // namespace driver
