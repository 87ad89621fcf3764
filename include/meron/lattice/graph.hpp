/// @file
/// The bipartite graph: all that the samplers see of a lattice.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "meron/lattice/geometry.hpp"
#include "meron/lattice/taken_layers.hpp"
#include "meron/support/error.hpp"

namespace meron {

/// The most sites, and the most links, of one lattice.
inline constexpr std::size_t max_lattice_size = std::size_t{1} << 24;

inline constexpr int max_link_types = 256;

/// A link. In a Graph, `a` is its even site and `b` its odd one.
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
};

/// An immutable bipartite graph. Copies share their data.
class Graph {
 public:
  /// @throws InputError for a bad link or a cycle of odd length, which it names.
  explicit Graph(GraphDescription description) {
    auto data = std::make_shared<Data>();
    data->description = std::move(description);
    data->check();
    data->connect();
    data->orient();
    data->assign_layers();
    data_ = std::move(data);
  }

  [[nodiscard]] Site sites() const { return static_cast<Site>(description().sites); }
  [[nodiscard]] std::span<const Link> links() const { return description().links; }
  /// 0 on even sites, 1 on odd ones.
  [[nodiscard]] unsigned sublattice(Site site) const { return description().sublattice[site]; }
  [[nodiscard]] std::span<const Neighbour> neighbours(Site site) const {
    const Neighbour* all = data_->neighbours.data();
    return {all + data_->first[site], all + data_->first[site + 1]};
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
    std::vector<Neighbour> neighbours;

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
      neighbours.resize(first.back());
      std::vector<std::uint32_t> filled = first;
      std::uint32_t index = 0;
      for (const Link& link : description.links) {
        neighbours[filled[link.a]++] = {link.b, index};
        neighbours[filled[link.b]++] = {link.a, index};
        ++index;
      }
    }

    /// Two-colours the graph breadth first.
    [[nodiscard]] std::vector<std::uint8_t> colour() const {
      constexpr std::uint8_t unseen = 2;
      std::vector<std::uint8_t> side(description.sites, unseen);
      std::vector<Site> parent(description.sites);
      std::vector<Site> queue;
      for (Site root = 0; root < description.sites; ++root) {
        if (side[root] != unseen) continue;
        side[root] = 0;
        queue.assign(1, root);
        for (std::size_t next = 0; next < queue.size(); ++next) {
          const Site site = queue[next];
          for (std::uint32_t k = first[site]; k < first[site + 1]; ++k) {
            const Site other = neighbours[k].site;
            if (side[other] == side[site]) refuse_odd_cycle(parent, site, other);
            if (side[other] != unseen) continue;
            side[other] = static_cast<std::uint8_t>(1 - side[site]);
            parent[other] = site;
            queue.push_back(other);
          }
        }
      }
      return side;
    }

    /// `left` and `right` are linked and equally deep in the search tree.
    [[noreturn]] static void refuse_odd_cycle(const std::vector<Site>& parent, Site left,
                                              Site right) {
      std::vector<Site> cycle;
      std::vector<Site> way_back;
      for (; left != right; left = parent[left], right = parent[right]) {
        cycle.push_back(left);
        way_back.push_back(right);
      }
      cycle.push_back(left);
      std::ranges::reverse(cycle);
      cycle.insert(cycle.end(), way_back.begin(), way_back.end());
      constexpr std::size_t shown = 8;  // at each end
      std::string text;
      for (std::size_t k = 0; k < cycle.size(); ++k) {
        if (k < shown || k + shown >= cycle.size()) {
          text += detail::concat(cycle[k], " - ");
        } else if (k == shown) {
          text += "... - ";
        }
      }
      detail::refuse("the lattice is not bipartite: the cycle ", text, left,
                     " has an odd number of links, ", cycle.size(), "; remove one of them");
    }

    void orient() {
      auto& side = description.sublattice;
      if (side.empty()) side = colour();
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

  std::shared_ptr<const Data> data_;
};

}  // namespace meron
