/// @file
/// The pair integral of clusters that frozen bonds tie together.
///
/// A Δ† and a Δ fit two points of a cluster only if cutting it there parts it in two. That is an
/// equivalence of points, and a class of length S adds S² as a whole loop would. Two arcs between
/// frozen bonds are in one class if every cycle passes both or neither, so they get the same sum of
/// random labels over a basis of the cycles (Pritchard and Thurimella, ACM Trans. Algorithms 7,
/// 46).
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <vector>

#include "meron/one_pass/cluster_pass.hpp"

namespace meron::detail {

/// Σ S² over the classes, in ticks. `pass` has run with PassRules::Keep::cut, so that its clusters
/// are the arcs.
inline double squares_of_cut_classes(const ClusterPass& pass, const BondKinds& kinds,
                                     Random& random) {
  constexpr std::uint32_t none = ~std::uint32_t{0};
  const std::uint32_t arcs = pass.clusters();
  std::vector<std::array<std::uint32_t, 2>> ends(arcs, {none, none});
  std::uint32_t knots = 0;  // the frozen bonds
  for (const PassBond& bond : pass.bonds()) {
    if (kinds[bond.kind()].group[0] != 15) continue;
    for (const PassLeg leg : bond.legs) {
      auto& end = ends[pass.cluster_of(leg)];
      end = {knots, end[0]};
    }
    ++knots;
  }

  // A spanning forest. Each other arc closes a cycle, and leaves its label at both its ends.
  std::vector<std::uint32_t> parent(knots);
  std::iota(parent.begin(), parent.end(), 0U);
  const auto root = [&](std::uint32_t knot) {
    while (parent[knot] != knot) knot = parent[knot] = parent[parent[knot]];
    return knot;
  };
  std::vector<std::uint64_t> labels(arcs);
  std::vector<std::uint64_t> left(knots);
  std::vector<std::array<std::uint32_t, 2>> branches(knots);  // their number, and xor of their arcs
  for (std::uint32_t arc = 0; arc < arcs; ++arc) {
    const auto [a, b] = ends[arc];
    if (a != none && root(a) != root(b)) {
      parent[std::max(root(a), root(b))] = std::min(root(a), root(b));
      for (const std::uint32_t knot : {a, b}) {
        branches[knot] = {branches[knot][0] + 1, branches[knot][1] ^ arc};
      }
      continue;
    }
    labels[arc] = random.bits();
    if (a == none) continue;
    left[a] ^= labels[arc];
    left[b] ^= labels[arc];
  }
  // A branch to a leaf carries on what is left there.
  for (std::uint32_t start = 0; start < knots; ++start) {
    for (std::uint32_t leaf = start; branches[leaf][0] == 1;) {
      const std::uint32_t arc = branches[leaf][1];
      const std::uint32_t next = ends[arc][0] ^ ends[arc][1] ^ leaf;
      left[next] ^= labels[arc] = left[leaf];
      branches[leaf][0] = 0;
      branches[next] = {branches[next][0] - 1, branches[next][1] ^ arc};
      leaf = next;
    }
  }

  std::vector<std::uint32_t> first_arc(std::bit_ceil(2 * std::size_t{arcs}), none);  // by label
  std::vector<double> lengths(arcs);
  const std::size_t mask = first_arc.size() - 1;
  for (std::uint32_t arc = 0; arc < arcs; ++arc) {
    std::size_t slot = labels[arc] & mask;
    while (first_arc[slot] != none && labels[first_arc[slot]] != labels[arc])
      slot = (slot + 1) & mask;
    if (first_arc[slot] == none) first_arc[slot] = arc;
    lengths[first_arc[slot]] += static_cast<double>(pass.ticks(arc));
  }
  return std::inner_product(lengths.begin(), lengths.end(), lengths.begin(), 0.0);
}

}  // namespace meron::detail
