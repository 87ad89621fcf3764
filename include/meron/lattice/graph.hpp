/// @file
/// The graph: all that the samplers see of a lattice.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/lattice/colouring.hpp"
#include "meron/lattice/geometry.hpp"
#include "meron/lattice/taken_layers.hpp"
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
  explicit Graph(GraphDescription description) {
    auto data = std::make_shared<Data>();
    data->description = std::move(description);
    data->check();
    data->connect();
    data->orient();
    data->assign_layers();
    data_ = std::move(data);
  }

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

    void check() const {
      const std::size_t sites = description.sites;
      if (sites == 0 || std::max(sites, description.links.size()) > max_lattice_size) {
        detail::refuse("a lattice of ", sites, " sites and ", description.links.size(),
                       " links is not allowed; use 1 to ", max_lattice_size, " of each");
      }
      for (const std::size_t entries :
           {description.sublattice.size(), description.geometry.positions.size()}) {
        if (entries != 0 && entries != sites) {
          detail::refuse("the sublattices or positions of the lattice have ", entries,
                         " entries; give one for each of the ", sites, " sites, or none");
        }
      }
      for (const int side : description.sublattice) {
        if (side > 1) detail::refuse("sublattice = ", side, " is not allowed; give 0 or 1");
      }
      double cells = 1;
      for (const int extent : description.geometry.extents) {
        cells *= extent;
        if (extent > 0 && cells <= max_lattice_size) continue;
        detail::refuse("the extent ", extent,
                       " is not allowed; give positive extents with at most ", max_lattice_size,
                       " cells in all");
      }
      for (const Link& link : description.links) check(link);
    }

    void check(const Link& link) const {
      const auto refuse = [&](const auto&... why) {
        detail::refuse("link ", link.a, " - ", link.b, why...);
      };
      if (std::max(link.a, link.b) >= description.sites) {
        refuse(" names a missing site; number the sites from 0 to ", description.sites - 1);
      }
      if (link.a == link.b) refuse(" joins a site to itself; remove it");
      if (link.sign != 1 && link.sign != -1) refuse(" has sign ", link.sign, "; use 1 or -1");
      if (link.type < 0 || link.type >= max_link_types) {
        refuse(" has type ", link.type, "; use 0 to ", max_link_types - 1);
      }
      if (!std::isfinite(link.coupling) || link.coupling < 0) {
        refuse(" has coupling ", link.coupling, "; give a finite number, 0 or above");
      }
    }

    void connect() {
      first.assign(description.sites + 1, 0);
      for (const Link& link : description.links) {
        ++first[link.a + 1];
        ++first[link.b + 1];
      }
      for (std::size_t site = 0; site < description.sites; ++site) first[site + 1] += first[site];
      all_neighbours.resize(first.back());
      std::vector<std::uint32_t> filled = first;
      std::uint32_t index = 0;
      for (const Link& link : description.links) {
        all_neighbours[filled[link.a]++] = {link.b, index};
        all_neighbours[filled[link.b]++] = {link.a, index};
        ++index;
      }
    }

    void orient() {
      auto& side = description.sublattice;
      if (side.empty() && description.bipartite) {
        side = detail::two_colour(*this, [](const Link&) { return true; }).colours;
      }
      description.bipartite = !side.empty();
      sides = side;
      sides.resize(description.sites);
      if (!description.bipartite) return;
      for (Link& link : description.links) {
        if (side[link.a] + side[link.b] != 1) {
          detail::refuse("link ", link.a, " - ", link.b, " does not join sublattices 0 and 1; ",
                         "correct the sublattices or leave them out");
        }
        if (side[link.a] == 0) continue;
        std::swap(link.a, link.b);
        for (auto& crossing : link.crossing) crossing = static_cast<std::int8_t>(-crossing);
      }
    }

    /// Gives each link without a layer the first one that is free at both its sites.
    void assign_layers() {
      detail::TakenLayers taken(description.sites);
      for (const Link& link : description.links) {
        if (link.trotter_layer < 0 || taken.take(link.a, link.b, link.trotter_layer)) continue;
        detail::refuse("link ", link.a, " - ", link.b, " shares a site with another link of ",
                       "layer ", link.trotter_layer, "; change the layer or leave it out");
      }
      description.trotter_layers = std::max(description.trotter_layers, 1);
      for (Link& link : description.links) {
        if (link.trotter_layer < 0) link.trotter_layer = taken.take_first_free(link.a, link.b);
        description.trotter_layers = std::max(description.trotter_layers, link.trotter_layer + 1);
      }
    }
  };

  [[noreturn, gnu::noinline, gnu::cold]] void refuse_sublattice() const {
    detail::refuse("the lattice has no sublattices, since ", why_not_bipartite(),
                   "; leave out what is staggered");
  }

  [[nodiscard]] std::string why_not_bipartite() const {
    const auto cycle = detail::two_colour(*this, [](const Link&) { return true; }).cycle;
    if (cycle.empty()) return "it is derived from one with cycles of odd length";
    std::string text =
        detail::concat(detail::cycle_text(cycle), " has an odd number of links, ", cycle.size());
    const auto inner = [](const Link& link) {
      return link.crosses() ? std::nullopt : std::optional(true);
    };
    const auto odd = [](int extent) { return extent % 2 != 0; };
    if (std::ranges::any_of(geometry().extents, odd) &&
        detail::two_colour(*this, inner).cycle.empty()) {
      text += detail::concat(" (size = ", detail::size_text(geometry().extents),
                             " would have no such cycle with even extents or an open boundary)");
    }
    return text;
  }

  std::shared_ptr<const Data> data_;
};

}  // namespace meron
