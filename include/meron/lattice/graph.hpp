/// @file
/// The graph: all that the samplers see of a lattice.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "meron/lattice/geometry.hpp"
#include "meron/support/compiled.hpp"
#include "meron/support/error.hpp"

namespace meron {

/// The most sites, and the most links, of one lattice.
inline constexpr std::size_t max_lattice_size = std::size_t{1} << 24;

inline constexpr int max_link_types = 256;

/// A link. In a bipartite Graph, `a` is its even site and `b` its odd one.
struct Link {
  Site a = 0;
  Site b = 0;
  double coupling = 1;     ///< Multiplies the link's whole term in the Hamiltonian.
  int sign = 1;            ///< The hopping sign η.
  int trotter_layer = -1;  ///< -1 lets the graph choose.
  /// Per axis, +1 if a → b crosses the boundary forwards and -1 if backwards.
  std::array<std::int8_t, max_axes> crossing{};
  int type = 0;  ///< For bonds that act on some links only; below `max_link_types`.

  [[nodiscard]] bool crosses() const { return std::bit_cast<std::uint64_t>(crossing) != 0; }
};

/// A link as seen from one of its sites.
struct Neighbour {
  Site site;
  std::uint32_t link;
};

/// What a Graph is made from. Only `sites` and `links` are needed.
struct GraphDescription {
  std::size_t sites = 0;
  std::vector<Link> links{};
  /// 0 (even) or 1 (odd) per site. If empty, the first site of each connected piece is even.
  std::vector<std::uint8_t> sublattice{};
  int trotter_layers = 0;  ///< If more than the links use.
  Geometry geometry{};
  /// If false, an empty `sublattice` stays so. A cycle of odd length clears this, so that a graph
  /// that is derived from one with such cycles gets no sublattices by chance.
  bool bipartite = true;
};

/// An immutable graph. Copies share their data.
class Graph {
 public:
  /// @throws InputError for a bad link.
  explicit Graph(GraphDescription description);

  [[nodiscard]] Site sites() const { return data_->sites(); }
  [[nodiscard]] std::span<const Link> links() const { return data_->links(); }
  /// Whether it has two sublattices, and each link joins them.
  [[nodiscard]] bool bipartite() const { return description().bipartite; }
  /// 0 on even sites, 1 on odd ones.
  /// @throws InputError unless it is `bipartite`.
  [[nodiscard]] unsigned sublattice(Site site) const {
    if (!bipartite()) [[unlikely]] {
      refuse_sublattice();
    }
    return side(site);
  }
  /// The sublattice if it is `bipartite`, and else 0 on all sites.
  [[nodiscard]] unsigned side(Site site) const { return data_->sides[site]; }
  /// A message says that `what` needs sublattices, with a cycle that rules them out.
  /// @throws InputError unless it is `bipartite`.
  void require_bipartite(std::string_view what, std::string_view remedy = "leave it out") const {
    if (bipartite()) return;
    detail::refuse(what, " needs a bipartite lattice, but ", why_not_bipartite(), "; ", remedy);
  }
  [[nodiscard]] std::span<const Neighbour> neighbours(Site site) const {
    return data_->neighbours(site);
  }
  /// The number of Trotter layers. No two links of a layer share a site.
  [[nodiscard]] int trotter_layers() const { return description().trotter_layers; }
  [[nodiscard]] const Geometry& geometry() const { return description().geometry; }
  /// Whether world lines can wind round this axis: some link crosses its boundary.
  [[nodiscard]] bool closed(int axis) const {
    return std::ranges::any_of(links(), [axis](const Link& link) {
      return link.crossing.at(static_cast<std::size_t>(axis)) != 0;
    });
  }
  /// The completed description; change a copy to derive another graph.
  [[nodiscard]] const GraphDescription& description() const { return data_->description; }

 private:
  struct Data {
    GraphDescription description;
    std::vector<std::uint32_t> first;
    std::vector<Neighbour> all_neighbours;
    std::vector<std::uint8_t> sides;

    [[nodiscard]] Site sites() const { return static_cast<Site>(description.sites); }
    [[nodiscard]] std::span<const Link> links() const { return description.links; }
    [[nodiscard]] std::span<const Neighbour> neighbours(Site site) const {
      return {all_neighbours.data() + first[site], all_neighbours.data() + first[site + 1]};
    }
  };
  struct Builder;

  [[noreturn, gnu::cold]] void refuse_sublattice() const;

  [[nodiscard]] std::string why_not_bipartite() const;

  std::shared_ptr<const Data> data_;
};

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/lattice/graph_inl.hpp"
#endif
