// Compares a simulation with a row of the reference tables.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "meron/simulator.hpp"
#include "support/agreement.hpp"
#include "support/references.hpp"

// The largest error bar that passes: a share of the value, and an amount for values near 0.
inline double largest_error(const std::string& name, double value) {
  if (name == "energy") return 0.004 * std::max(1.0, std::abs(value));
  if (name == "density" || name == "magnetization") return 0.002;
  if (name == "double_occupancy") return 0.005;
  if (name.starts_with("winding") || name == "scaled_stiffness") {
    return 0.025 * std::max(1.0, std::abs(value));
  }
  if (name == "pair_susceptibility" || name.ends_with("staggered_susceptibility")) {
    return 0.025 * value;
  }
  return (0.05 * std::abs(value)) + 4e-4;
}

// Runs `sweeps`, and up to 16 times as many if the error bars are not yet small enough.
template <class Model>
meron::Result check_row(const Reference& row, const Model& model, const meron::Settings& settings,
                        std::uint64_t sweeps) {
  CAPTURE(row.label);
  std::vector<ReferenceValue> expected = row.observables;
  if (settings.max_merons != meron::all_merons) {
    std::erase_if(expected, [](const auto& entry) { return entry.name == "average_sign"; });
  }
  meron::Simulator simulator(row.lattice(), model, settings);
  meron::Result result = simulator.run({.sweeps = sweeps});
  const auto precise = [&](const ReferenceValue& entry) {
    return result[entry.name].error.value_or(NAN) <= largest_error(entry.name, entry.value);
  };
  while (simulator.sweeps() < 16 * sweeps && !std::ranges::all_of(expected, precise)) {
    result = simulator.run({.sweeps = simulator.sweeps() / 4});
  }
  for (const auto& [name, value, error] : expected) {
    check_agrees(result, name, value, largest_error(name, value), error);
  }
  return result;
}
