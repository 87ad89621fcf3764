/// @file
/// Knows which clusters of any bond set are merons, while bonds come and go.
///
/// Each stretch has a label, and labels are united when clusters join. When a cluster splits, only
/// the smaller pieces are traced and get new labels. The sign of the largest follows from the
/// product of all σ, which a bond changes by a known factor. So no update traces a giant cluster,
/// unless it cuts it in halves.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "meron/clusters/cluster_search.hpp"
#include "meron/clusters/cluster_tracer.hpp"

namespace meron::detail {

class MeronLabels {
 public:
  /// Labels count up from 0: in the order of `relabel`, then in that of the accepted pieces.
  using Label = std::uint32_t;

  /// `used` lists the kinds that can occur. `lines` and `kinds` must outlive this.
  MeronLabels(Worldlines& lines, const BondKinds& kinds, std::span<const unsigned> used)
      : tracer_(lines, kinds) {
    unsigned pairings = 0;
    for (const unsigned k : used) {
      pairings |= 1U << kinds[k].pairing;
      for (const unsigned group : kinds[k].group)
        has_ends_ = has_ends_ || std::popcount(group) % 2 != 0;
    }
    oriented_ = ((pairings >> BondKind::horizontal) & (pairings >> BondKind::crossed) & 1) == 0;
  }

  /// Traces all clusters afresh, in an order that does not depend on vertex ids, and calls
  /// `visit(stretches, is_meron)` for each. It may flip them. Without `signs` none is a meron.
  template <class Visit>
  void relabel(bool signs, Visit visit) {
    const Worldlines& lines = tracer_.lines();
    labels_.assign(2 * std::size_t{lines.id_bound()}, none);
    nodes_.clear();
    for (Site site = 0; site < lines.graph().sites(); ++site) {
      lines.for_each_stretch(site, [&](VertexId id, unsigned side) {
        if (labels_[(2 * id) + side] != none) return;
        const Label label = add_label(false);
        flood((2 * id) + side, label);
        nodes_[label].meron = signs && tracer_.is_meron(cluster_);
        visit(std::span<const Stretch>(cluster_), nodes_[label].meron);
      });
    }
  }

  /// Labels the stretches above a new vertex, which so far counts as an empty place.
  void extend(VertexId id) {
    if (labels_.size() < 2 * (std::size_t{id} + 1)) labels_.resize(2 * (std::size_t{id} + 1));
    const unsigned legs = tracer_.legs(id);
    for (unsigned side = 0; side < 2; ++side) {
      if (((legs >> side) & 1) != 0)
        labels_[(2 * id) + side] = labels_[tracer_.stretch_at(id, side)];
    }
  }

  /// The change in the number of merons if a vertex that counts as `from` became `to`.
  int propose(VertexId id, const BondKind& from, const BondKind& to) {
    const unsigned legs = tracer_.legs(id);
    const int before = find_roots(id, from.leaders(legs));
    // Another pairing splits or joins two loops, or else may turn a part of one loop round.
    const bool repairs = from.pairing != to.pairing;
    const bool sign_known = !repairs || oriented_ || root_count_ > 1;
    const unsigned factors = (tracer_.minus_legs(id, from) ^ tracer_.minus_legs(id, to)) & legs;
    rest_is_meron_ = (before + std::popcount(factors) + (repairs ? 1 : 0)) % 2 != 0;

    // Where clusters have no ends, each group of a cluster of its own is closed from outside.
    const unsigned seeds = to.leaders(legs);
    const bool joins =
        (seeds & (seeds - 1)) == 0 || (!has_ends_ && root_count_ > 1 && from.group != to.group);
    searched_ = !joins || !sign_known;
    int after = 0;
    if (searched_) {
      tracer_.begin_trial(id, to);
      search_.run(tracer_, id, seeds);
      std::size_t piece = 0;
      search_.for_each_closed([&](std::span<const Stretch> stretches) {
        after += (piece_is_meron_[piece++] = tracer_.is_meron(stretches)) ? 1 : 0;
      });
      rest_is_meron_ = sign_known ? rest_is_meron_ != (after % 2 != 0)
                                  : tracer_.is_meron(search_.finish(tracer_));
      tracer_.end_trial();
    }
    return after + (rest_is_meron_ ? 1 : 0) - before;
  }

  /// The clusters that the last proposal would change. They become some pieces and a rest.
  [[nodiscard]] std::span<const Label> roots() const {
    return std::span(roots_).first(root_count_);
  }
  [[nodiscard]] bool is_meron(Label root) const { return nodes_[root].meron; }
  [[nodiscard]] bool rest_is_meron() const { return rest_is_meron_; }
  /// Calls `visit(stretches, is_meron)` for each piece.
  template <class Visit>
  void for_each_piece(Visit visit) const {
    if (!searched_) return;
    std::size_t piece = 0;
    search_.for_each_closed(
        [&](std::span<const Stretch> stretches) { visit(stretches, piece_is_meron_[piece++]); });
  }

  /// Updates the labels for the last proposal. The rest takes the lowest label of the roots.
  void accept() {
    const Label oldest = std::ranges::min(roots());
    for (const Label root : roots()) nodes_[root].parent = oldest;
    nodes_[oldest].meron = rest_is_meron_;
    for_each_piece([&](std::span<const Stretch> stretches, bool meron) {
      const Label label = add_label(meron);
      for (const Stretch stretch : stretches) labels_[stretch] = label;
    });
  }

 private:
  static constexpr Label none = ~Label{0};

  struct Node {
    Label parent;
    bool meron;
  };

  Label add_label(bool meron) {
    nodes_.push_back({static_cast<Label>(nodes_.size()), meron});
    return nodes_.back().parent;
  }

  Label root(Label label) {
    while (nodes_[label].parent != label) {
      label = nodes_[label].parent = nodes_[nodes_[label].parent].parent;
    }
    return label;
  }

  /// Lists the distinct clusters at these legs, and returns how many are merons.
  int find_roots(VertexId id, unsigned legs) {
    int merons = 0;
    root_count_ = 0;
    for (; legs != 0; legs &= legs - 1) {
      const auto leg = static_cast<unsigned>(std::countr_zero(legs));
      const Label found = root(labels_[tracer_.stretch_at(id, leg)]);
      if (std::ranges::count(std::span(roots_).first(root_count_), found) > 0) continue;
      roots_[root_count_++] = found;
      merons += nodes_[found].meron ? 1 : 0;
    }
    return merons;
  }

  void flood(Stretch start, Label label) {
    labels_[start] = label;
    cluster_.assign(1, start);
    for (std::size_t next = 0; next < cluster_.size(); ++next) {
      tracer_.for_each_tied(cluster_[next], [&](Stretch other) {
        if (labels_[other] != none) return;
        labels_[other] = label;
        cluster_.push_back(other);
      });
    }
  }

  ClusterTracer tracer_;
  bool has_ends_ = false;  // some group has an odd number of legs
  bool oriented_ = true;   // horizontal and crossed pairings do not mix
  std::vector<Label> labels_;
  std::vector<Node> nodes_;
  std::vector<Stretch> cluster_;

  // The last proposal.
  ClusterSearch search_;
  std::array<Label, 4> roots_{};
  std::size_t root_count_ = 0;
  std::array<bool, 4> piece_is_meron_{};
  bool rest_is_meron_ = false;
  bool searched_ = false;
};

}  // namespace meron::detail
