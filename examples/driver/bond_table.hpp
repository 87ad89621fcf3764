// One [[bond]] of a model file.
#pragma once

#include <array>
#include <cstddef>
#include <string_view>

#include "meron/bonds/bond.hpp"
#include "toml_entry.hpp"

namespace driver {

inline constexpr auto bond_keys = std::to_array<std::string_view>(
    {"kind", "weight", "link_type", "place", "direction", "name", "ties", "signs"});

// `number` counts from 1, and names a bond that has no other name. Throws meron::InputError.
meron::Bond bond_of(const TomlEntry& table, std::size_t number, bool fermionic);

}  // namespace driver
