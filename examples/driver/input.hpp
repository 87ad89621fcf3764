// The two sources of options. Both throw meron::InputError.
#pragma once

#include <string>
#include <vector>

#include "arguments.hpp"

namespace driver {

struct CommandLine {
  Arguments arguments{};
  std::string answer{};  // to --help or --version; if there is one, nothing is run
};

// `words` follow the program's name.
CommandLine read_command_line(std::vector<std::string> words);

Arguments read_config_file(const std::string& path);

}  // namespace driver
