// Reads a user's TOML file within limits that keep the parser's recursion shallow.
#pragma once

#include <toml++/toml.h>

#include <string>
#include <string_view>

namespace driver {

// The file may have any encoding that meron::input::read_text_file takes. A whole number beyond
// TOML's 2^63 - 1, such as a large seed, arrives as a string of its digits. Throws
// meron::InputError with the line; that message shows the `good_lines`.
toml::table read_toml_file(const std::string& path, std::string_view good_lines);
// The same for a file whose `text` has been read.
toml::table parse_toml(const std::string& text, const std::string& path,
                       std::string_view good_lines);

// "run.toml, line 3: key", which starts a message about that key.
std::string place_of(const toml::key& key);

}  // namespace driver
