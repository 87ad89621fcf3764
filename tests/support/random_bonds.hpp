// Random changes of a configuration of horizontal bonds, for property tests.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "meron/support/random.hpp"
#include "meron/worldlines/worldlines.hpp"

inline std::optional<meron::Gap> random_gap(meron::Worldlines& lines, meron::Random& random) {
  const auto links = lines.graph().links();
  const std::uint32_t link = random.below(static_cast<std::uint32_t>(links.size()));
  const meron::Tick tick = 1 + random.below(lines.time().period() - 1);
  const meron::Gap gap{
      link, tick, {lines.find(links[link].a, 0, tick), lines.find(links[link].b, 1, tick)}};
  if (lines[gap.below[0]].tick == tick || lines[gap.below[1]].tick == tick) return std::nullopt;
  return gap;
}

inline std::vector<meron::VertexId> all_bonds(const meron::Worldlines& lines) {
  std::vector<meron::VertexId> bonds;
  lines.for_each_bond([&](meron::VertexId id) { bonds.push_back(id); });
  return bonds;
}

inline meron::VertexId random_bond(const meron::Worldlines& lines, meron::Random& random) {
  const auto bonds = all_bonds(lines);
  return bonds[random.below(static_cast<std::uint32_t>(bonds.size()))];
}

inline void add_random_bonds(meron::Worldlines& lines, meron::Random& random, std::size_t count) {
  while (lines.bonds() < count) {
    if (const auto gap = random_gap(lines, random)) lines.insert(*gap);
  }
}
