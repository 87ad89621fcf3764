// Between TOML, which people write, and JSON, in which results hold the same content.
#pragma once

#include <toml++/toml.h>

#include <string>

namespace driver {

// One line, with the keys of tables sorted. Dates, inf and nan, which JSON lacks, become strings.
std::string json_of(const toml::node& node);

// The JSON object `text`. Throws meron::InputError, whose message starts with `source`.
toml::table table_of_json(const std::string& text, const std::string& source);

}  // namespace driver
