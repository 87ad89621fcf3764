// One [[term]] of a model file.
#pragma once

#include <array>
#include <string_view>

#include "meron/terms/operators.hpp"
#include "toml_entry.hpp"

namespace driver {

inline constexpr auto term_keys = std::to_array<std::string_view>(
    {"link", "site", "coefficient", "plus_hc", "link_type", "place"});

// Throws meron::InputError.
meron::Terms term_of(const TomlEntry& table, bool fermionic);

}  // namespace driver
