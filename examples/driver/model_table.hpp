// A model that is a table in a configuration file.
#pragma once

#include <toml++/toml.h>

#include <string>

namespace driver {

// Its content as read_model_file takes it. Throws meron::InputError with the line in `source`.
std::string checked_model_content(const toml::table& table, const std::string& source);

}  // namespace driver
