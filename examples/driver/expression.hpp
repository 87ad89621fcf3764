// Numbers that are written with names, such as 0.5*gamma or 2L.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace driver {

using ParameterValues = std::map<std::string, std::optional<double>, std::less<>>;

// Letters, digits and _, starting with a letter.
bool is_parameter_name(std::string_view text);

// The value of numbers and names that + - * / and brackets join; a number may stand right before a
// name. Empty if the text is anything else. `value_of` gives the value of a name, or throws.
std::optional<double> evaluate(std::string_view text,
                               const std::function<double(std::string_view)>& value_of);

}  // namespace driver
