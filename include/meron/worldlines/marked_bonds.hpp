/// @file
/// Horizontal and frozen bonds, as horizontal bonds and pairs of marks.
///
/// A mark is the operator ±2ν, with + on even sites. It is the flip o = ±1 of its loop, and so
/// changes that loop's sign σ. A frozen bond is F = (1 + o_a o_b)/2: a blank, which does nothing,
/// or a pair of marks, which ties nothing. Each has half the bond's weight.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "meron/bonds/bond_kinds.hpp"
#include "meron/support/compact_table.hpp"
#include "meron/worldlines/worldlines.hpp"

namespace meron::detail {

/// One kind of bond on the links of one type.
struct MarkedKind {
  unsigned kind = 0;  ///< Its place in the bond set.
  double weight = 0;  ///< Of the bond, for a coupling of 1.
  bool frozen = false;
  bool negative_hops = false;

  /// Of the horizontal bond, or of the pair of marks.
  [[nodiscard]] double rate() const { return frozen ? weight / 2 : weight; }
};

class MarkedBonds {
 public:
  /// `by_type` lists the kinds for each type of link that the graph has.
  MarkedBonds(const Graph& graph, std::vector<std::vector<MarkedKind>> by_type, bool fermionic)
      : by_type_(std::move(by_type)), sites_(graph.sites()), fermionic_(fermionic) {
    for (const std::vector<MarkedKind>& kinds : by_type_) {
      for (const MarkedKind& kind : kinds) {
        pair_kinds_ |= (kind.frozen ? 1U : 0U) << kind.kind;
        negative_kinds_ |= (kind.negative_hops ? 1U : 0U) << kind.kind;
      }
    }
    std::vector<double> couplings;
    for (const Link& link : graph.links()) {
      couplings.push_back(link.coupling);
      links_.push_back({static_cast<std::uint8_t>(link.type), link.sign < 0});
    }
    couplings_ = CompactTable(std::move(couplings));
  }

  [[nodiscard]] bool fermionic() const { return fermionic_; }
  [[nodiscard]] bool has_pairs() const { return pair_kinds_ != 0; }
  [[nodiscard]] bool is_pair(unsigned kind) const { return ((pair_kinds_ >> kind) & 1) != 0; }
  /// A time boundary has kind 0, whatever that is.
  [[nodiscard]] bool is_pair(VertexId id, const Vertex& vertex) const {
    return is_pair(vertex.kind()) && id >= sites_;
  }
  /// Whether a hop through a horizontal bond has the sign -1.
  [[nodiscard]] bool negative(std::uint32_t link, unsigned kind) const {
    return links_[link].negative != (((negative_kinds_ >> kind) & 1) != 0);
  }

  [[nodiscard]] std::span<const MarkedKind> kinds(std::uint32_t link) const {
    return by_type_[links_[link].type];
  }
  /// The sum of a link's rates, with a factor for horizontal bonds and one for pairs.
  [[nodiscard]] double rate(std::uint32_t link, double horizontal = 1, double pairs = 1) const {
    double sum = 0;
    for (const MarkedKind& kind : kinds(link)) {
      sum += kind.rate() * (kind.frozen ? pairs : horizontal);
    }
    return sum * couplings_[link];
  }
  /// The same over all links.
  [[nodiscard]] double total_rate(double horizontal = 1, double pairs = 1) const {
    double sum = 0;
    for (std::uint32_t link = 0; link < links_.size(); ++link) sum += rate(link, horizontal, pairs);
    return sum;
  }
  /// The kind at `position` in the sum of a link, or none if it lies beyond.
  [[nodiscard]] const MarkedKind* kind_at(std::uint32_t link, double position,
                                          double horizontal = 1, double pairs = 1) const {
    for (const MarkedKind& kind : kinds(link)) {
      position -= kind.rate() * (kind.frozen ? pairs : horizontal) * couplings_[link];
      if (position < 0) return &kind;
    }
    return nullptr;
  }

 private:
  struct LinkFacts {
    std::uint8_t type;
    bool negative;
  };

  std::vector<std::vector<MarkedKind>> by_type_;
  std::vector<LinkFacts> links_;
  CompactTable couplings_;
  Site sites_;
  unsigned pair_kinds_ = 0;  // one bit per kind
  unsigned negative_kinds_ = 0;
  bool fermionic_;
};

/// The kind, if it is a horizontal bond with hops of either sign or a frozen bond.
inline std::optional<MarkedKind> as_marked_kind(const BondKinds& kinds, unsigned kind) {
  const auto& elements = kinds[kind].elements[0];
  const BondKind horizontal(horizontal_bond(), kinds.fermionic());
  const MarkedKind marked{.kind = kind,
                          .weight = kinds.bond(kind).weight,
                          .frozen = elements == BondKind(frozen_bond(), false).elements[0],
                          .negative_hops = elements == horizontal.elements[1]};
  if (marked.frozen || marked.negative_hops || elements == horizontal.elements[0]) return marked;
  return {};
}

/// The bonds, if all are horizontal or frozen.
inline std::optional<MarkedBonds> as_marked_bonds(const BondKinds& kinds, const Graph& graph) {
  std::vector<std::vector<MarkedKind>> by_spot(max_link_types);
  for (const Spot spot : spots_of(kinds, graph)) {
    for (const unsigned kind : kinds.occurring_at(spot)) {
      const std::optional<MarkedKind> marked = as_marked_kind(kinds, kind);
      if (spot.place != Place::plaquette || !marked) return {};
      by_spot[static_cast<std::size_t>(spot.link_type)].push_back(*marked);
    }
  }
  std::vector<std::vector<MarkedKind>> by_type;
  for (Link link; link.type < max_link_types; ++link.type) {
    by_type.push_back(by_spot[static_cast<std::size_t>(kinds.type_of(link))]);
  }
  return MarkedBonds(graph, std::move(by_type), kinds.fermionic());
}

}  // namespace meron::detail
