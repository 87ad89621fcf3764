/// @file
/// A sweep for clusters that all weigh the same: one pass in time order, and union-find.
///
/// Balance: given the occupations, the bonds are independent. Where nothing changes, each kind that
/// fits comes at its rate; at a change, one of those that fit is drawn by weight. Given the bonds,
/// each cluster flips with odds 1:1. Both are exact draws, so the state is the occupations alone.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "meron/clusters/cluster.hpp"
#include "meron/one_pass/pass_rules.hpp"

namespace meron::detail {

/// A change of the occupations, or a candidate for a bond.
struct PassEvent {
  Tick tick;
  std::uint32_t what;  ///< 4 × its place, plus 1 and 2 if the sites a and b change.
  std::uint32_t u;     ///< Uniform; it decides on the kind.
};

/// A configuration of the occupations.
struct Occupations {
  std::vector<std::uint8_t> at_zero;
  std::vector<PassEvent> changes{};  ///< In time order.
};

/// A stretch of world line: 4 × its piece of a cluster, plus 2 on an odd site, plus 1 if occupied.
/// Pieces are numbered in time order, so the first ones are the sites at τ = 0.
using PassLeg = std::uint32_t;

struct PassBond {
  Tick tick;
  std::uint32_t what;  ///< 32 × its place, plus its kind.
  std::array<PassLeg, 4> legs;

  [[nodiscard]] std::uint32_t place() const { return what / 32; }
  [[nodiscard]] unsigned kind() const { return what % 32; }
};

class ClusterPass {
 public:
  /// `places` must outlive this.
  ClusterPass(Graph graph, const PassPlaces& places, const TimeAxis& time)
      : graph_(std::move(graph)), places_(&places), time_(time), tops_(graph_.sites()) {
    for (int axis = 0; axis < max_axes; ++axis) {
      if (graph_.closed(axis)) axes_ = static_cast<std::size_t>(axis) + 1;
    }
  }

  /// Draws the bonds, and finds and flips the clusters. It notes the legs of all sites at `cuts`
  /// evenly spaced times.
  void run(Occupations& state, const PassRules& rules, Random& random, unsigned cuts = 1) {
    draw_bonds(state, rules, random, cuts);
    label(random);
    sum_and_flip(state);
  }

  // All that follows describes the last run.

  /// Those that the rules keep, in time order, with the occupations before the flips.
  [[nodiscard]] std::span<const PassBond> bonds() const { return {bonds_.data(), kept_}; }
  /// Of all bonds, by kind.
  [[nodiscard]] std::span<const std::uint64_t> counts() const {
    return {counts_.data(), max_bond_kinds};
  }
  [[nodiscard]] std::uint64_t candidates() const { return candidates_; }
  /// By time, then by site. The last time is β.
  [[nodiscard]] std::span<const PassLeg> cut_legs() const { return cut_legs_; }
  [[nodiscard]] std::uint32_t pieces() const { return pieces_; }
  /// They are numbered in the order of their first pieces.
  [[nodiscard]] std::uint32_t clusters() const { return clusters_; }
  [[nodiscard]] std::uint32_t cluster_of(PassLeg leg) const { return labels_[leg / 4] / 4; }
  /// The leg with its cluster in the place of its piece, after the flip.
  [[nodiscard]] PassLeg flipped(PassLeg leg) const { return labels_[leg / 4] ^ (leg & 3); }
  [[nodiscard]] std::int64_t ticks(std::uint32_t cluster) const {
    const std::int64_t* sums = &sums_[std::size_t{4} * cluster];
    return sums[0] + sums[1] + sums[2] + sums[3];
  }

  /// Sets the length, the charge, the staggered charge and the winding, after the flip.
  void describe(std::uint32_t number, Cluster& cluster) const {
    const std::int64_t* sums = &sums_[std::size_t{4} * number];
    const std::int64_t even = sums[1] - sums[0];
    const std::int64_t odd = sums[3] - sums[2];
    constexpr double per_period = 0x1p-31;
    const double tick = time_.beta() * per_period;
    cluster.length = static_cast<double>(ticks(number)) * tick;
    cluster.charge = static_cast<double>(even + odd) * per_period;
    cluster.staggered = static_cast<double>(even - odd) * tick;
    for (std::size_t axis = 0; axis < axes_; ++axis) {
      cluster.winding[axis] = windings_[(number * axes_) + axis];
    }
  }

 private:
  static constexpr std::size_t block = 256;

  /// An event on its way to a bond. The three stages below make every choice by arithmetic, since
  /// no branch could be predicted. They are apart so that no address waits for a choice.
  struct Step {
    PassBond bond;  // at first with the `what` of the event, and a, b, the row and u as its legs
    const PassRule* rule;
  };

  template <class T>
  static T* with_room(std::vector<T>& items, std::size_t size) {
    if (items.size() < size) items.resize(size + (size / 8));
    return items.data();
  }

  void draw_bonds(Occupations& state, const PassRules& rules, Random& stream, unsigned cuts) {
    Random random = stream;  // a local one stays in registers
    const Site sites = graph_.sites();
    for (Site site = 0; site < sites; ++site) {
      tops_[site] = (4 * site) + (2 * graph_.side(site)) + state.at_zero[site];
    }
    pieces_ = sites;
    kept_ = joined_ = candidates_ = 0;
    counts_ = {};
    cut_legs_.resize(std::size_t{cuts} * sites);
    for (PassEvent& change : state.changes) change.u = static_cast<std::uint32_t>(random.bits());
    state.changes.push_back({~Tick{0}, 0, 0});
    const PassEvent* change = state.changes.data();

    const double spacing = time_.period() / std::max(time_.beta() * places_->rate(), 1e-200);
    double position = spacing * random.exponential();
    std::array<PassEvent, block + 1> events;
    for (unsigned cut = 0; cut < cuts;) {
      const Tick end = time_.period() / cuts * (cut + 1);
      std::size_t count = 0;
      for (; count < block && position < end; position += spacing * random.exponential()) {
        const auto [place, u] = places_->draw(random);
        events[count++] = {static_cast<Tick>(position), 4 * place, u};
      }
      candidates_ += count;
      const bool at_cut = position >= end;
      if (at_cut) events[count++] = {end - 1, 4 * places_->nowhere(), 0};
      for (const PassEvent* next = events.data(); next != events.data() + count;) {
        const std::span<Step> steps = merge(next, events.data() + count, change);
        place_bonds(steps, rules);
        keep(steps);
      }
      if (at_cut) std::ranges::copy(tops_, &cut_legs_[std::size_t{cut++} * sites]);
    }
    with_room(joins_, joined_ + sites);
    for (Site site = 0; site < sites; ++site) joins_[joined_++] = {4 * site, tops_[site]};
    stream = random;
  }

  /// Takes candidates and changes in time order, up to the last candidate or until it is full.
  [[gnu::noinline]] std::span<Step> merge(const PassEvent*& next_candidate, const PassEvent* end,
                                          const PassEvent*& next_change) {
    const PassPlace* places = places_->data();
    const PassEvent* candidate = next_candidate;
    const PassEvent* change = next_change;
    std::size_t count = 0;
    for (; candidate != end && count < steps_.size(); ++count) {
      const bool changes = change->tick <= candidate->tick;
      const std::uint32_t what = select(changes, change->what, candidate->what);
      const PassPlace& place = places[what / 4];
      PassBond& bond = steps_[count].bond;
      bond.tick = std::min(change->tick, candidate->tick);
      bond.what = what;
      bond.legs = {place.a, place.b, place.table + (4 * (what & 3)),
                   select(changes, change->u, candidate->u)};
      change += static_cast<int>(changes);
      candidate += static_cast<int>(!changes);
    }
    next_candidate = candidate;
    next_change = change;
    return {steps_.data(), count};
  }

  [[gnu::noinline]] void place_bonds(std::span<Step> steps, const PassRules& rules) {
    PassLeg* tops = tops_.data();
    PassLeg fresh = 4 * pieces_;
    for (Step& step : steps) {
      const auto [site_a, site_b, row, u] = step.bond.legs;
      const PassLeg a = tops[site_a];
      const PassLeg b = tops[site_b];
      const PassRule& rule = rules.draw(row + (a & 1) + (2 * (b & 1)), u);
      const auto above = [&](const PassRule::Above& side) {
        return ((a & side.of_a) | (b & side.of_b) | (fresh & side.of_new)) ^ side.change;
      };
      const PassLeg upper_a = above(rule.above[0]);
      const PassLeg upper_b = above(rule.above[1]) + rule.second_piece;
      tops[site_b] = upper_b;
      tops[site_a] = upper_a;
      fresh += rule.new_pieces;
      step.bond.legs = {a, b, upper_a, upper_b};
      step.rule = &rule;
    }
    pieces_ = fresh / 4;
  }

  [[gnu::noinline]] void keep(std::span<const Step> steps) {
    PassBond* bond = with_room(bonds_, kept_ + steps.size()) + kept_;
    auto* join = with_room(joins_, joined_ + steps.size()) + joined_;
    for (const Step& step : steps) {
      const PassRule& rule = *step.rule;
      *bond = step.bond;
      bond->what = (8 * (step.bond.what & ~3U)) + rule.kind;
      *join = {step.bond.legs[0], step.bond.legs[1]};
      bond += rule.kept;
      join += rule.joins;
      ++counts_[rule.kind];
    }
    kept_ = static_cast<std::size_t>(bond - bonds_.data());
    joined_ = static_cast<std::size_t>(join - joins_.data());
  }

  /// Union-find in which a parent is never above its child, so one pass upwards gives the labels:
  /// 4 × the cluster, plus 1 if it flips.
  [[gnu::noinline]] void label(Random& random) {
    std::uint32_t* parent = with_room(labels_, pieces_);
    for (std::uint32_t piece = 0; piece < pieces_; ++piece) parent[piece] = piece;
    for (const std::array<PassLeg, 2>& legs : std::span(joins_.data(), joined_)) {
      const std::uint32_t first = legs[0] / 4;
      const std::uint32_t second = legs[1] / 4;
      std::uint32_t x = parent[parent[first]];
      std::uint32_t y = parent[parent[second]];
      std::uint32_t above_x = parent[x];
      std::uint32_t above_y = parent[y];
      while (((parent[above_x] ^ above_x) | (parent[above_y] ^ above_y)) != 0) {
        const std::uint32_t next_x = parent[x] = parent[above_x];
        const std::uint32_t next_y = parent[y] = parent[above_y];
        above_x = parent[x = next_x];
        above_y = parent[y = next_y];
      }
      const std::uint32_t root = std::min(above_x, above_y);
      parent[above_x] = parent[above_y] = parent[first] = parent[second] = root;
    }
    std::uint32_t next = 0;
    for (std::uint32_t start = 0; start < pieces_; start += 64) {
      std::uint64_t coins = random.bits();
      const std::uint32_t end = std::min(start + 64, pieces_);
      for (std::uint32_t piece = start; piece < end; ++piece, coins >>= 1) {
        const std::uint32_t above = parent[piece];
        parent[piece] = next + static_cast<std::uint32_t>(coins & 1);
        parent[piece] = parent[above];
        next += 4 * static_cast<std::uint32_t>(above == piece);
      }
    }
    clusters_ = next / 4;
  }

  /// Each end of a stretch adds ± its tick to the sum of its cluster, sublattice and occupation.
  [[gnu::noinline]] void sum_and_flip(Occupations& state) {
    sums_.assign(std::size_t{4} * clusters_, 0);
    windings_.assign(axes_ * clusters_, 0);
    std::int64_t* sums = sums_.data();
    const PassPlace* places = places_->data();
    PassEvent* change = with_room(changes_, kept_);
    const PassBond** crossing = with_room(crossing_, kept_);
    for (const PassBond& bond : bonds()) {
      const std::array legs{flipped(bond.legs[0]), flipped(bond.legs[1]), flipped(bond.legs[2]),
                            flipped(bond.legs[3])};
      sums[legs[0]] += bond.tick;
      sums[legs[1]] += bond.tick;
      sums[legs[2]] -= bond.tick;
      sums[legs[3]] -= bond.tick;
      *crossing = &bond;
      crossing += static_cast<int>(places[bond.place()].crosses);
      const std::uint32_t changes = ((legs[0] ^ legs[2]) & 1) + (2 * ((legs[1] ^ legs[3]) & 1));
      *change = {bond.tick, (4 * bond.place()) + changes, 0};
      change += static_cast<int>(changes != 0);
    }
    state.changes.assign(changes_.data(), change);
    while (crossing != crossing_.data()) wind(**--crossing);
    for (Site site = 0; site < graph_.sites(); ++site) {
      sums[flipped(tops_[site])] += time_.period();
      state.at_zero[site] = flipped(tops_[site]) & 1;
    }
  }

  /// A bond moves (q_upper - q_lower)/2 particles to its site b.
  void wind(const PassBond& bond) {
    const auto& crossing = graph_.links()[bond.place()].crossing;
    const PassLeg lower = flipped(bond.legs[1]);
    const PassLeg upper = flipped(bond.legs[3]);
    for (std::size_t axis = 0; axis < axes_; ++axis) {
      windings_[(upper / 4 * axes_) + axis] +=
          crossing[axis] * ((2 * static_cast<int>(upper & 1)) - 1);
      windings_[(lower / 4 * axes_) + axis] -=
          crossing[axis] * ((2 * static_cast<int>(lower & 1)) - 1);
    }
  }

  Graph graph_;
  const PassPlaces* places_;
  TimeAxis time_;
  std::size_t axes_ = 0;
  std::vector<PassLeg> tops_;  // the leg that has got furthest on each site
  std::vector<PassLeg> cut_legs_;
  std::array<Step, 2 * block> steps_{};
  // These have room beyond their counts, since a pass writes before it knows whether to.
  std::vector<PassBond> bonds_;
  std::vector<std::array<PassLeg, 2>> joins_;
  std::vector<PassEvent> changes_;
  std::vector<const PassBond*> crossing_;
  std::size_t kept_ = 0;
  std::size_t joined_ = 0;
  std::uint32_t pieces_ = 0;
  std::uint32_t clusters_ = 0;
  std::uint64_t candidates_ = 0;
  std::array<std::uint64_t, max_bond_kinds + 1> counts_{};
  std::vector<std::uint32_t> labels_;  // by piece
  std::vector<std::int64_t> sums_;     // by a leg of a cluster
  std::vector<int> windings_;          // by cluster, then by axis
};

}  // namespace meron::detail
