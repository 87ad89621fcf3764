/// @file
/// The worm: a Δ† and a Δ on one marked loop, which counts g = 1.
///
/// The head follows its loop and flips the charge q ahead of it. Let m = N μ/2 on its site a, let r
/// be the rate of a link's bonds, R the ratio of the unmarked loops' weights with and without a
/// bond, and γ = min(1, w_b/w_a) the Funnel's chance to let the head go to the neighbour b.
///
/// Balance is global: as much weight flows into each state of the head as out of it.
/// - Against the field the weight falls at the rate 2|m|, so the head meets events at that rate.
///   With the field it meets none, and the same flux must come in.
/// - At an event it picks one of n links, which so has the flux r d, with d = 2|m|/(n r). If b has
///   the charge q too, it adds a bond behind itself. With the flux r p min(1, R), p = min(1, d), it
///   then goes on along b, or along a if the funnel refuses. What is left of a strong field,
///   p' = min(1, d - p), gives the flux r p' γ min(1, R) on along a. All other flux turns round,
///   and so feeds the direction with the field.
/// - A head that reaches that bond from beyond removes it and goes on along a, with the field: with
///   probability p min(1, 1/R) if it comes on a, and with p' min(1, 1/R) if it comes on b and the
///   funnel lets it cross. The bond weighs r R, so that returns exactly the flux of the insertions.
/// - Otherwise it takes the corner, or turns round if the funnel refuses. The removals from a are
///   then missing on b, and those from b on a, and that is where the insertions leave.
///
/// Unless the field is strong, a head that comes back along b thus keeps the bond that it added.
///
/// With WormRates::steady the worm leaves out moves that hardly move the head, each together with
/// the move that balances it. It does not pick the link of a bond right behind it, so n is z - 1
/// there and else the number z of links. And it neither joins a *sliver* on b nor cuts one off: the
/// loop between two successive bonds of one link. The bond sweep makes those moves.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "meron/description/observer.hpp"
#include "meron/support/branchless.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/head_clocks.hpp"
#include "meron/updates/loop_moves.hpp"
#include "meron/updates/worm_head.hpp"
#include "meron/updates/worm_rates.hpp"

namespace meron::detail {

/// Runs worms. `Arrival` is called with the tail's site whenever the head reaches it on a light
/// loop. The head's own stretch stores the charge ahead of the head.
template <class Moves, class Arrival>
class Worm {
 public:
  /// If there is a `watcher`, it sees each step, with `share` as a factor of its weight.
  template <class Chain>
  Worm(Chain& chain, const WormRates& rates, Moves& moves, Arrival arrival, Observer* watcher,
       double share)
      : lines_(&chain.lines),
        points_(&chain.points),
        random_(&chain.random),
        rates_(&rates),
        moves_(&moves),
        arrival_(arrival),
        sites_(chain.lines.graph().sites()),
        head_(chain.lines, chain.charges, rates.funnel, moves, watcher, share, rates.climbs),
        refusal_(Funnel::level_step, chain.random),
        steady_events_(rates.steady_event_hazard, chain.random),
        steady_removals_(rates.steady_removal_hazard, chain.random),
        events_(chain.random),
        removals_(chain.random) {}

  /// Which may be null.
  void show_moves_to(MoveSample* sample) { head_.show_moves_to(sample); }

  /// One attempt to open a worm, which then runs until it closes.
  void attempt() {
    const Site tail = random_->below(sites_);
    steps_ += 2;
    if (!moves_->try_open(tail)) return;
    const bool up = random_->coin();
    head_.leave_tail(tail, up);
    rates_->steady ? run<true>(up) : run<false>(up);
  }

  /// The work done so far.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  /// The imaginary time that the heads travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return head_.travel(); }

 private:
  template <bool Steady>
  [[gnu::noinline]] void run(bool up) {
    while ((!up || advance<true, Steady>()) && advance<false, Steady>()) up = true;
  }

  /// Moves on in one direction of time. True when the head has turned, false when it has closed.
  /// Events and removals are kept out of line, so that the plain step stays short.
  template <bool Up, bool Steady>
  [[gnu::always_inline]] bool advance() {
    Worldlines& lines = *lines_;
    const auto& way = head_.way(Up);
    for (;;) {
      ++steps_;
      const unsigned side = head_.side();
      Vertex& stretch = lines[head_.stretch()];
      const VertexId end = Up ? stretch.above[side] : head_.stretch();
      const Vertex& vertex = lines[end];
      const Tick last = Up ? head_.tick_below(vertex) : vertex.tick;
      const Tick distance = Up ? last - head_.tick() : head_.tick() - last;
      if (way.climbs && (Steady ? steady_events_.ends_within(distance)
                                : events_.ends_within(distance, uphill<Up>(stretch.site[side])))) {
        if (hop_or_turn<Up, Steady>(distance)) continue;
        return true;
      }
      head_.move(last, distance);
      stretch.flip(side);
      if (end < sites_) {
        if (end != head_.tail()) {
          head_.pass_boundary(end, Up);
        } else if (closes(Up)) {
          return false;
        }
        continue;
      }
      const int level = head_.level_of(vertex.site[side ^ 1]);
      const bool may_cross = may_climb(level);
      if (way.descends && tries_removal<Up, Steady>(vertex, side) &&
          (Steady ? try_steady_removal<Up>(end) : try_removal<Up>(end, may_cross, level))) {
        continue;
      }
      if (!may_cross) return true;
      head_.enter(Up ? vertex.below[side ^ 1] : end);
      cross(vertex.link(), level);
      return true;
    }
  }

  /// True with the probability min(1, w'/w) of a move to this level of the funnel.
  [[gnu::always_inline]] bool may_climb(int level) {
    return !refusal_.ends_within(static_cast<std::uint32_t>(head_.climb_to(level))) || refuse();
  }
  [[gnu::noinline]] bool refuse() {
    refusal_.restart(*random_);
    return false;
  }
  [[gnu::always_inline]] void cross(std::uint32_t link, int level) {
    head_.cross(link, points_->crosses(link), level);
  }

  /// At the tail. If the worm does not close, the head passes through.
  [[gnu::noinline]] bool closes(bool up) {
    const Site tail = head_.tail();
    head_.reach_tail(up);
    if (moves_->try_close(tail, [&] { arrival_(tail); })) return true;
    head_.leave_tail(tail, up);
    return false;
  }

  template <bool Up>
  [[nodiscard]] double uphill(Site site) const {
    return rates_->uphill[head_.way(Up).occupied][site];
  }

  /// Moves to the event that the head has met within `distance`. False if it turns round there.
  template <bool Up, bool Steady>
  [[gnu::noinline]] bool hop_or_turn(Tick distance) {
    const Site site = (*lines_)[head_.stretch()].site[head_.side()];
    const Tick ticks =
        Steady ? steady_events_.failures(distance) : events_.failures(distance, uphill<Up>(site));
    head_.move(Up ? head_.tick() + ticks : head_.tick() - ticks, ticks);
    const bool hops = ticks != 0 && try_hop<Up, Steady>(site);
    if (!hops) (*lines_)[head_.stretch()].flip(head_.side());
    Steady ? steady_events_.restart(*random_) : events_.restart(*random_);
    return hops;
  }

  struct Pick {
    Neighbour neighbour;
    double u;  // uniform in [0, 1): what the choice leaves of its draw
  };

  template <bool Up, bool Steady>
  [[gnu::always_inline]] Pick pick_link(std::span<const Neighbour> neighbours) {
    const VertexId behind = Up ? head_.stretch() : (*lines_)[head_.stretch()].above[head_.side()];
    const bool avoids_one = Steady && behind >= sites_;
    const auto links = static_cast<unsigned>(neighbours.size());
    const double draw = random_->uniform() * (links - unsigned{avoids_one});
    const auto pick = static_cast<unsigned>(draw);
    // The last link stands in for the avoided one.
    const bool avoided = all_of(avoids_one, neighbours[pick].link == (*lines_)[behind].link());
    return {neighbours[select(avoided, links - 1, pick)], draw - pick};
  }

  template <bool Up, bool Steady>
  [[gnu::always_inline]] bool try_hop(Site site) {
    Worldlines& lines = *lines_;
    const auto neighbours = lines.graph().neighbours(site);
    if (neighbours.empty()) return false;
    auto [neighbour, u] = pick_link<Up, Steady>(neighbours);
    const unsigned side = head_.side();
    const unsigned other = side ^ 1;
    const VertexId beside = lines.find(neighbour.site, other, head_.tick());
    const Vertex& there = lines[beside];
    const bool joins_sliver = all_of(Steady, there.above[0] == there.above[1], beside >= sites_);
    if (any_of(there.occupied(other) != head_.way(Up).occupied, joins_sliver)) return false;
    if (there.tick == head_.tick()) return false;

    const int level = head_.level_of(neighbour.site);
    bool crosses = may_climb(level);
    if constexpr (!Steady) {
      const double drive = std::abs(rates_->drive(neighbour.link, side));
      u *= std::max(1.0, drive);
      if (!(u < 1)) {  // the flux p', or none
        if (!(u < 2) || !crosses) return false;
        u = (u - 1) / std::min(1.0, drive - 1);
        crosses = false;
      }
    }
    const Gap gap{neighbour.link, head_.tick(), swapped_if(side == 1, head_.stretch(), beside)};
    head_.settle_travel();
    if (!moves_->worm_insert(gap, {Up ? 0U : 1U, other}, u)) return false;
    const VertexId bond = lines[beside].above[other];
    lines[Up ? head_.stretch() : bond].flip(side);
    if (crosses) cross(neighbour.link, level);
    head_.enter(Up ? bond : gap.below[head_.side()]);
    return true;
  }

  /// Beyond a bond, the charge that the head flips is on this side: that of the site a.
  template <bool Up>
  [[nodiscard, gnu::always_inline]] unsigned target_at(const Vertex& bond, unsigned side) const {
    const Vertex& beyond = Up ? bond : (*lines_)[bond.below[side]];
    return side ^ unsigned { beyond.occupied(side) != head_.way(Up).occupied };
  }

  /// True with the probability p or p'. In a steady field p' is 0, and p is that of n = z - 1.
  template <bool Up, bool Steady>
  [[gnu::always_inline]] bool tries_removal(const Vertex& bond, unsigned side) {
    const unsigned target = target_at<Up>(bond, side);
    if constexpr (Steady) {
      const VertexId next = Up ? bond.above[side] : bond.below[side];
      const bool avoided = all_of(next >= sites_, (*lines_)[next].link() == bond.link());
      return steady_removals_.ends_within(unsigned{!any_of(target != side, avoided)});
    } else {
      static constexpr std::array<double, 2> with_field{1, -1};  // by the occupation
      static constexpr std::array<double, 2> flux_taken{0, 1};   // before p, and before p'
      const double drive = with_field[head_.way(Up).occupied] * rates_->drive(bond.link(), target);
      return removals_.ends_with(drive - flux_taken[target ^ side]);
    }
  }

  template <bool Up>
  [[gnu::noinline]] bool try_removal(VertexId id, bool may_cross, int level) {
    removals_.restart(*random_);
    const Vertex& bond = (*lines_)[id];
    const std::uint32_t link = bond.link();
    const unsigned target = target_at<Up>(bond, head_.side());
    const bool crosses = target != head_.side();
    if (all_of(crosses, !may_cross) || !try_erase<Up>(id, target, random_->uniform())) return false;
    if (crosses) cross(link, level);
    return true;
  }

  template <bool Up>
  [[gnu::noinline]] bool try_steady_removal(VertexId id) {
    steady_removals_.restart(*random_);
    const Vertex& bond = (*lines_)[id];
    const unsigned side = head_.side();
    const VertexId beside = bond.below[side ^ 1];
    const bool cuts_sliver =
        all_of((*lines_)[beside].above[side] == bond.above[side ^ 1], beside >= sites_);
    // With the time boundary behind it, a head picks from all z links.
    const VertexId next = Up ? bond.above[side] : bond.below[side];
    const double u = random_->uniform() * std::array{1.0, rates_->avoidance_gain}[next < sites_];
    return all_of(!cuts_sliver, u < 1) && try_erase<Up>(id, side, u);
  }

  template <bool Up>
  [[gnu::always_inline]] bool try_erase(VertexId id, unsigned target, double u) {
    const VertexId stretch = (*lines_)[id].below[target];
    head_.settle_travel();
    if (!moves_->worm_erase(id, {target ^ 1, Up ? 1U : 0U}, u)) return false;
    (*lines_)[stretch].set_occupied(target, head_.way(Up).occupied);
    head_.enter(stretch);
    return true;
  }

  Worldlines* lines_;
  const LoopPoints* points_;
  Random* random_;
  const WormRates* rates_;
  Moves* moves_;
  Arrival arrival_;
  Site sites_;
  WormHead<Moves> head_;
  Countdown refusal_;  // of the funnel: each level that the head climbs is a trial
  Countdown steady_events_;
  Countdown steady_removals_;
  HazardClock events_;
  ChanceClock removals_;
  std::uint64_t steps_ = 0;
};

}  // namespace meron::detail
