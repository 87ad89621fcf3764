/// @file
/// The clusters and the bonds of a ClusterPass in the forms that estimators and programs know.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/description/observer.hpp"
#include "meron/one_pass/cluster_pass.hpp"

namespace meron::detail {

class PassView {
 public:
  /// The arguments must outlive this.
  PassView(const ClusterPass& pass, const PassPlaces& places, const System& system)
      : pass_(&pass), places_(places.data()), system_(&system) {}

  /// After the flips, which have led to `state`.
  void show_clusters(const Occupations& state, Observer& observer) {
    const Site sites = system_->graph.sites();
    // Clusters that pass τ = 0 have the lowest numbers.
    sort_by_cluster(slices_, slice_ends_, std::min(sites, pass_->clusters()), [&](auto add) {
      for (Site site = 0; site < sites; ++site) {
        add(pass_->cluster_of(4 * site), SlicePoint{site, (2 * state.at_zero[site]) - 1});
      }
    });
    if (system_->needs.segments) list_segments();
    for (std::uint32_t first = 0; first < pass_->clusters(); first += batch) {
      const std::uint32_t count = std::min(batch, pass_->clusters() - first);
      for (std::uint32_t k = 0; k < count; ++k) {
        pass_->describe(first + k, batch_[k]);
        batch_[k].slice = part(slices_, slice_ends_, first + k);
        if (!segments_.empty()) batch_[k].segments = part(segments_, segment_ends_, first + k);
      }
      observer.clusters({batch_.data(), count});
    }
  }

  std::span<const BondPlace> bond_places() {
    bond_places_.clear();
    for (const PassBond& bond : pass_->bonds()) {
      const PassPlace& place = places_[bond.place()];
      bond_places_.push_back({place.a == place.b ? BondPlace::no_link : bond.place(), place.a,
                              bond.kind(), time_of(bond.tick)});
    }
    return bond_places_;
  }

  /// Fills empty `lines` with the bonds and the occupations before the flips. No two bonds of a
  /// site may share a tick there, so the rare one that would is moved.
  void copy_to(Worldlines& lines, const Occupations& before) const {
    const Graph& graph = lines.graph();
    std::vector<VertexId> tops(graph.sites());
    for (Site site = 0; site < graph.sites(); ++site) {
      lines[tops[site] = site].set_occupied(graph.side(site), before.at_zero[site] != 0);
    }
    for (const PassBond& bond : pass_->bonds()) {
      const PassPlace& place = places_[bond.place()];
      const Gap gap{
          bond.place(),
          std::max({bond.tick, lines[tops[place.a]].tick + 1, lines[tops[place.b]].tick + 1}),
          {tops[place.a], tops[place.b]}};
      const bool on_site = place.a == place.b;
      const VertexId id =
          on_site ? lines.insert_on_site<Sides::any>(place.a, gap.tick, gap.below[0], bond.kind())
                  : lines.insert<Sides::any>(gap, bond.kind());
      lines[id].set_occupied(on_site ? graph.side(place.a) : 0, (bond.legs[2] & 1) != 0);
      if (!on_site) lines[id].set_occupied(1, (bond.legs[3] & 1) != 0);
      tops[place.a] = tops[place.b] = id;
    }
  }

 private:
  static constexpr std::uint32_t batch = 64;

  [[nodiscard]] double time_of(Tick tick) const { return system_->beta() * 0x1p-31 * tick; }

  /// `list(add)` calls `add(cluster, item)` for all items, and is run twice. Cluster k then has
  /// those from ends[k] to ends[k + 1].
  template <class Item, class List>
  static void sort_by_cluster(std::vector<Item>& items, std::vector<std::uint32_t>& ends,
                              std::size_t clusters, List list) {
    ends.assign(clusters + 2, 0);
    list([&](std::uint32_t cluster, const Item&) { ++ends[cluster + 2]; });
    for (std::size_t k = 2; k < ends.size(); ++k) ends[k] += ends[k - 1];
    items.resize(ends.back());
    list([&](std::uint32_t cluster, const Item& item) { items[ends[cluster + 1]++] = item; });
  }

  template <class Item>
  static std::span<const Item> part(const std::vector<Item>& items,
                                    const std::vector<std::uint32_t>& ends, std::size_t cluster) {
    if (cluster + 2 >= ends.size()) return {};
    return {items.data() + ends[cluster], items.data() + ends[cluster + 1]};
  }

  void list_segments() {
    const Site sites = system_->graph.sites();
    std::vector<double> starts(sites);
    sort_by_cluster(segments_, segment_ends_, pass_->clusters(), [&](auto add) {
      const auto end = [&](Site site, PassLeg leg, double time, double next) {
        const int q = (2 * static_cast<int>(pass_->flipped(leg) & 1)) - 1;
        add(pass_->cluster_of(leg), Segment{site, q, std::exchange(starts[site], next), time});
      };
      for (const PassBond& bond : pass_->bonds()) {
        const PassPlace& place = places_[bond.place()];
        const double time = time_of(bond.tick);
        end(place.a, bond.legs[0], time, time);
        if (place.b != place.a) end(place.b, bond.legs[1], time, time);
      }
      for (Site site = 0; site < sites; ++site) {
        end(site, pass_->cut_legs().last(sites)[site], system_->beta(), 0);
      }
    });
  }

  const ClusterPass* pass_;
  const PassPlace* places_;
  const System* system_;
  std::array<Cluster, batch> batch_{};
  std::vector<SlicePoint> slices_;
  std::vector<std::uint32_t> slice_ends_;
  std::vector<Segment> segments_;
  std::vector<std::uint32_t> segment_ends_;
  std::vector<BondPlace> bond_places_;
};

}  // namespace meron::detail
