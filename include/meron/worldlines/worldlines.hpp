/// @file
/// The configuration: time-ordered bonds and occupations on each site.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/lattice/graph.hpp"
#include "meron/support/archive.hpp"
#include "meron/support/branchless.hpp"
#include "meron/worldlines/vertex.hpp"

namespace meron {

/// Each site has a cyclic list of vertices, which starts at its time boundary. Vertical and solid
/// bonds are not stored. No result may depend on the ids of bonds: `compact` and loading change
/// them. On a graph that is not bipartite, members that take Sides need Sides::any.
class Worldlines {
  using Sides = detail::Sides;

 public:
  /// No bonds, and the sites of side 0 occupied. `expected_bonds` sizes the storage and the index.
  Worldlines(Graph graph, const TimeAxis& time, double expected_bonds = 0)
      : graph_(std::move(graph)), time_(time), bipartite_(graph_.bipartite()) {
    const auto bonds = static_cast<std::size_t>(expected_bonds);
    hint_bits_ = static_cast<unsigned>(std::bit_width(bonds / graph_.sites() / 2));
    vertices_.reserve(graph_.sites() + bonds + (bonds / 8));
    clear();
  }

  [[nodiscard]] const Graph& graph() const { return graph_; }
  [[nodiscard]] const TimeAxis& time() const { return time_; }
  [[nodiscard]] const Vertex& operator[](VertexId id) const { return vertices_[id]; }
  [[nodiscard]] Vertex& operator[](VertexId id) { return vertices_[id]; }
  /// All ids are below this bound, but not all ids below it are in use.
  [[nodiscard]] VertexId id_bound() const { return static_cast<VertexId>(vertices_.size()); }
  [[nodiscard]] std::size_t id_capacity() const { return vertices_.capacity(); }
  [[nodiscard]] bool in_use(VertexId id) const { return vertices_[id].site[0] != none; }
  /// The number of bonds of each kind.
  [[nodiscard]] std::span<const std::uint64_t> bond_counts() const { return counts_; }
  [[nodiscard]] std::size_t bonds() const {
    return vertices_.size() - spare_.size() - graph_.sites();
  }

  /// The side of `site` at one of its vertices, given that at any other.
  template <Sides S = Sides::any>
  [[nodiscard]] unsigned side_at(VertexId id, Site site, unsigned known) const {
    if (S == Sides::fixed || bipartite_) return known;
    return vertices_[id].site[0] == site ? 0 : 1;
  }
  /// The side that the site on `side` of a vertex has at the next vertex above, or below.
  template <Sides S = Sides::any>
  [[nodiscard]] unsigned side_above(const Vertex& vertex, unsigned side) const {
    return side_at<S>(vertex.above[side], vertex.site[side], side);
  }
  template <Sides S = Sides::any>
  [[nodiscard]] unsigned side_below(const Vertex& vertex, unsigned side) const {
    return side_at<S>(vertex.below[side], vertex.site[side], side);
  }
  /// The stretch that ends at this side of a vertex.
  template <Sides S = Sides::any>
  [[nodiscard]] bool occupied_below(const Vertex& vertex, unsigned side) const {
    return vertices_[vertex.below[side]].occupied(side_below<S>(vertex, side));
  }

  /// The tick at which a stretch ends.
  [[nodiscard]] Tick end_tick(VertexId id, unsigned side) const {
    const Tick tick = vertices_[vertices_[id].above[side]].tick;
    return tick == 0 ? time_.period() : tick;
  }

  template <Sides S = Sides::fixed>
  [[nodiscard]] std::array<Site, 2> sites_of(const Gap& gap) const {
    if (S == Sides::fixed || bipartite_) {
      return {vertices_[gap.below[0]].site[0], vertices_[gap.below[1]].site[1]};
    }
    return {graph_.links()[gap.link].a, graph_.links()[gap.link].b};
  }
  /// The occupations n_a + 2 n_b at the gap.
  template <Sides S = Sides::fixed>
  [[nodiscard]] unsigned state_at(const Gap& gap) const {
    const std::array<Site, 2> sites = sites_of<S>(gap);
    const auto bit = [&](unsigned side) {
      const VertexId id = gap.below[side];
      return unsigned{vertices_[id].occupied(side_at<S>(id, sites[side], side))} << side;
    };
    return bit(0) | bit(1);
  }
  /// Whether the two sites have opposite occupations at the gap, on a bipartite graph.
  [[nodiscard]] bool opposite(const Gap& gap) const {
    return vertices_[gap.below[0]].occupied(0) != vertices_[gap.below[1]].occupied(1);
  }
  /// Whether no particle hops at a plaquette bond that conserves particles.
  template <Sides S = Sides::fixed>
  [[nodiscard]] bool diagonal(VertexId id) const {
    return vertices_[id].occupied(0) == occupied_below<S>(vertices_[id], 0);
  }

  /// The last vertex at or before `tick` on a site, in constant mean time. `side` is that of the
  /// site at any vertex.
  template <Sides S = Sides::fixed>
  [[nodiscard]] VertexId find(Site site, unsigned side, Tick tick) {
    if constexpr (S == Sides::any) {
      if (bipartite_) return find(site, side, tick);
    }
    const auto at = [&](VertexId id) { return side_at<S>(id, site, side); };
    VertexId& hint = hint_at(site, tick);
    if (vertices_[hint].site[at(hint)] != site) hint = site;
    while (last_tick(vertices_[hint], at(hint)) < tick) {
      hint = vertices_[hint].above[at(hint)];
    }
    // Most answers are at most two steps down, and these are taken without a branch.
    VertexId id = hint;
    const auto step_down = [&] {
      const Vertex& vertex = vertices_[id];
      id = detail::select(vertex.tick > tick, vertex.below[at(id)], id);
    };
    step_down();
    step_down();
    while (vertices_[id].tick > tick) id = vertices_[id].below[at(id)];
    return id;
  }

  /// Adds a plaquette bond, with the same occupations above it as below.
  template <Sides S = Sides::fixed>
  VertexId insert(const Gap& gap, unsigned kind = 0) {
    if constexpr (S == Sides::any) {
      if (bipartite_) return insert(gap, kind);
    }
    const VertexId id = allocate(sites_of<S>(gap), gap.tick, gap.link, kind);
    attach<S>(id, 0, gap.below[0]);
    attach<S>(id, 1, gap.below[1]);
    return id;
  }

  /// Adds a site bond at a free tick of the stretch above `below`.
  template <Sides S = Sides::fixed>
  VertexId insert_on_site(Site site, Tick tick, VertexId below, unsigned kind) {
    const VertexId id = allocate({site, site}, tick, 0, kind);
    attach<S>(id, graph_.side(site), below);
    return id;
  }

  /// Removes a bond. The stretches below it keep their occupations.
  template <Sides S = Sides::fixed>
  void erase(VertexId id) {
    if constexpr (S == Sides::any) {
      if (bipartite_) return erase(id);
    }
    Vertex& vertex = vertices_[id];
    if (vertex.is_plaquette()) {
      detach<S>(id, 0);
      detach<S>(id, 1);
    } else {
      detach<S>(id, graph_.side(vertex.site[0]));
    }
    --counts_[vertex.kind()];
    vertex.site = {none, none};
    spare_.push_back(id);
  }

  /// Crosses the world lines of two sites of one sublattice at the time boundary, so that each goes
  /// on along the other site, or undoes that. `serialize` does not store it.
  void exchange_ends(Site one, Site other) {
    const unsigned side = graph_.side(one);
    VertexId& first = vertices_[one].below[side];
    VertexId& second = vertices_[other].below[side];
    std::swap(vertices_[first].above[side], vertices_[second].above[side]);
    std::swap(first, second);
  }

  void set_kind(VertexId id, unsigned kind) {
    Vertex& vertex = vertices_[id];
    --counts_[vertex.kind()];
    ++counts_[kind];
    vertex.bits ^= (vertex.kind() ^ kind) << 4;
  }

  /// Calls `visit(id, side)` for every stretch of a site, upwards from τ = 0.
  template <class Visit>
  void for_each_stretch(Site site, Visit&& visit) const {
    unsigned side = graph_.side(site);
    VertexId id = site;
    do {
      visit(id, side);
      id = vertices_[id].above[side];
      side = side_at(id, site, side);
    } while (!vertices_[id].is_boundary());
  }

  /// Calls `visit(id)` once for every bond, in an order that does not depend on the ids.
  template <class Visit>
  void for_each_bond(Visit&& visit) const {
    for (Site site = 0; site < graph_.sites(); ++site) {
      for_each_stretch(site, [&](VertexId id, unsigned) {
        if (id != site && vertices_[id].site[0] == site) visit(id);
      });
    }
  }

  /// Renumbers the bonds site by site, so that neighbours in space are neighbours in memory.
  void compact() {
    std::vector<VertexId> target(vertices_.size(), none);
    VertexId used = 0;
    for (; used < graph_.sites(); ++used) target[used] = used;
    for_each_bond([&](VertexId id) { target[id] = used++; });
    for (VertexId& hint : hints_) hint = in_use(hint) ? target[hint] : 0;
    for (Vertex& vertex : vertices_) {
      for (unsigned side = 0; side < 2; ++side) {
        vertex.above[side] = target[vertex.above[side]];
        vertex.below[side] = target[vertex.below[side]];
      }
    }
    for (VertexId id = 0; id < target.size(); ++id) {
      while (target[id] != id && target[id] != none) {
        std::swap(vertices_[id], vertices_[target[id]]);
        std::swap(target[id], target[target[id]]);
      }
    }
    vertices_.resize(used);
    spare_.clear();
  }

  /// The occupations at τ = 0, then each bond's first site, tick and bits.
  void serialize(Archive& archive) {
    if (archive.loading()) clear();
    for (Site site = 0; site < graph_.sites(); ++site) {
      const unsigned side = graph_.side(site);
      bool occupied = vertices_[site].occupied(side);
      archive(occupied);
      vertices_[site].set_occupied(side, occupied);
    }
    std::uint64_t count = bonds();
    archive(count);
    if (archive.loading()) {
      for (; count > 0; --count) load_bond(archive);
      return;
    }
    for_each_bond([&](VertexId id) {
      Vertex& vertex = vertices_[id];
      bool plaquette = vertex.is_plaquette();
      archive(plaquette, vertex.site[0], vertex.tick, vertex.bits);
    });
  }

  /// For a loaded state of loops, which would never close on a site bond.
  void expect_plaquettes() const {
    for_each_bond([&](VertexId id) {
      Archive::expect(vertices_[id].is_plaquette(), "a bond is not on a link");
    });
  }

 private:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  void clear() {
    vertices_.clear();
    spare_.clear();
    counts_ = {};
    hints_.assign(std::size_t{graph_.sites()} << hint_bits_, 0);
    for (Site site = 0; site < graph_.sites(); ++site) {
      vertices_.push_back({.above = {site, site}, .below = {site, site}, .site = {site, site}});
      vertices_.back().set_occupied(0, graph_.side(site) == 0);
    }
  }

  VertexId allocate(std::array<Site, 2> sites, Tick tick, std::uint32_t link, unsigned kind) {
    VertexId id = id_bound();
    if (spare_.empty()) {
      vertices_.emplace_back();
    } else {
      id = spare_.back();
      spare_.pop_back();
    }
    vertices_[id] = {.site = sites, .tick = tick, .bits = (link << 8) | (kind << 4)};
    ++counts_[kind];
    return id;
  }

  /// The last tick of a stretch. If that ends at the time boundary, a tick beyond all others.
  [[nodiscard]] Tick last_tick(const Vertex& vertex, unsigned side) const {
    return detail::wrapped_predecessor(vertices_[vertex.above[side]].tick);
  }

  [[nodiscard]] Tick range_of(Tick tick) const { return tick >> (31 - hint_bits_); }

  /// Usually the last vertex in or before a range of ticks. `find` copes with any value.
  VertexId& hint_at(Site site, Tick tick) {
    return hints_[(std::size_t{site} << hint_bits_) + range_of(tick)];
  }

  /// Sets the hint of the vertex's range of ticks, if no other vertex follows it there.
  void update_hint(const Vertex& vertex, unsigned side, VertexId value) {
    const bool last = range_of(last_tick(vertex, side)) != range_of(vertex.tick);
    VertexId& hint = hint_at(vertex.site[side], vertex.tick);
    hint = detail::select(last, value, hint);
  }

  template <Sides S>
  void attach(VertexId id, unsigned side, VertexId below) {
    Vertex& vertex = vertices_[id];
    const unsigned lower = side_at<S>(below, vertex.site[side], side);
    const VertexId above = std::exchange(vertices_[below].above[lower], id);
    vertices_[above].below[side_at<S>(above, vertex.site[side], side)] = id;
    vertex.above[side] = above;
    vertex.below[side] = below;
    vertex.bits |= unsigned{vertices_[below].occupied(lower)} << side;
    update_hint(vertex, side, id);
  }

  template <Sides S>
  void detach(VertexId id, unsigned side) {
    const Vertex& vertex = vertices_[id];
    update_hint(vertex, side, vertex.below[side]);
    vertices_[vertex.below[side]].above[side_below<S>(vertex, side)] = vertex.above[side];
    vertices_[vertex.above[side]].below[side_above<S>(vertex, side)] = vertex.below[side];
  }

  void load_bond(Archive& archive) {
    bool plaquette = false;
    Vertex saved;
    archive(plaquette, saved.site[0], saved.tick, saved.bits);
    Archive::expect(saved.site[0] < graph_.sites() && saved.tick < time_.period() &&
                        (!plaquette || saved.link() < graph_.links().size()),
                    "a bond lies outside the lattice");
    const auto stretch = [&](Site site) {
      const VertexId below = find<Sides::any>(site, graph_.side(site), saved.tick);
      Archive::expect(vertices_[below].tick != saved.tick, "two bonds share a tick");
      return below;
    };
    VertexId id = 0;
    if (plaquette) {
      const Link& link = graph_.links()[saved.link()];
      id = insert<Sides::any>({saved.link(), saved.tick, {stretch(link.a), stretch(link.b)}},
                              saved.kind());
    } else {
      id = insert_on_site<Sides::any>(saved.site[0], saved.tick, stretch(saved.site[0]),
                                      saved.kind());
    }
    for (unsigned side = 0; side < 2; ++side) {
      vertices_[id].set_occupied(side, saved.occupied(side));
    }
  }

  Graph graph_;
  TimeAxis time_;
  bool bipartite_;
  std::vector<Vertex> vertices_;
  std::vector<VertexId> spare_;
  std::vector<VertexId> hints_;
  unsigned hint_bits_ = 0;
  std::array<std::uint64_t, max_bond_kinds> counts_{};
};

}  // namespace meron
