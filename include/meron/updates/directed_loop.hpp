/// @file
/// The worm for one layer without signs, and any bonds that conserve particles: the directed loops
/// of O. F. Syljuåsen and A. W. Sandvik (cond-mat/0202316), with the field on the world lines.
///
/// A vertex weighs the sum over the kinds that fit it. While the head is at a vertex, one site i is
/// broken there, and three exits mend that: up and down along i, which leave a diagonal element,
/// and one along the other site, which leaves a hop. Let W be their elements.
///
/// Balance is skew, as in worm.hpp: each move has the flux of its reverse.
/// - Against the field the weight falls at the rate |μ_i|, so the head meets events at that rate,
///   F = |μ_i|/z_i on each link. An event is a vertex that is not there yet: F adds to the W of the
///   exit that runs along i with the field. A head that leaves by that exit removes the vertex with
///   probability F/(W + F).
/// - With those weights, the flux between the exits e and x, with y the third, is
///   (W_e + W_x - W_y)/2, but from 0 to min(W_e, W_x). It is symmetric, and what it leaves of W_e
///   turns round. Nothing turns round if the three weights obey the triangle inequality.
/// - A move to another site must also pass min(1, w'/w) of the Funnel, or the head turns round.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "meron/description/observer.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/charge_tracker.hpp"
#include "meron/updates/directed_loop_rates.hpp"

namespace meron::detail {

/// Runs worms, and leaves the kinds of the bonds to be redrawn. The head's own stretch stores the
/// occupation ahead of the head.
class DirectedLoop {
 public:
  /// If there is a `watcher`, it sees each step, with `share` as a factor of its weight.
  DirectedLoop(Worldlines& lines, const DirectedLoopRates& rates, ChargeTracker& charges,
               Random& random, Observer* watcher, double share)
      : lines_(&lines),
        rates_(&rates),
        charges_(&charges),
        random_(&random),
        links_(lines.graph().links().data()),
        watcher_(watcher),
        share_(share),
        sites_(lines.graph().sites()),
        period_(lines.time().period()) {}

  /// Opens a worm at τ = 0 on a random site, and runs it until it closes.
  void attempt() {
    tail_ = random_->below(sites_);
    centre_ = rates_->funnel.centre(tail_);
    Head head{.side = lines_->graph().sublattice(tail_), .clock = random_->exponential()};
    head.up = random_->coin();
    leave_boundary(head, tail_);
    while (advance(head)) ++steps_;
    steps_ += 2;
    travel_ += head.travel;
  }

  /// The work done so far.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  /// The imaginary time that the heads travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return travel_ * lines_->time().tick_length() * share_; }

 private:
  struct Head {
    VertexId stretch = 0;
    unsigned side = 0;
    Tick tick = 0;
    bool up = false;
    bool annihilates = false;  // whether its site is full below it and empty above
    double clock = 0;          // the hazard that is left until an event
    int level = 0;             // in the funnel
    double travel = 0;

    [[nodiscard]] bool occupied_ahead() const { return annihilates != up; }
  };

  /// The exits; the first two are the values of Head::up.
  static constexpr unsigned down = 0;
  static constexpr unsigned upwards = 1;
  static constexpr unsigned across = 2;

  struct Choice {
    unsigned exit;
    bool removes;
  };

  /// Moves to the next event or vertex, and through it. False when the worm has closed.
  [[gnu::always_inline]] bool advance(Head& head) {
    Worldlines& lines = *lines_;
    Vertex& stretch = lines[head.stretch];
    const VertexId end = head.up ? stretch.above[head.side] : head.stretch;
    const Tick distance =
        head.up ? lines.end_tick(head.stretch, head.side) - head.tick : head.tick - stretch.tick;
    const double field = rates_->field[stretch.site[head.side]];
    const double rate = std::max(head.occupied_ahead() ? field : -field, 0.0);
    if (const double hazard = rate * distance; head.clock >= hazard) {
      head.clock -= hazard;
    } else {
      const auto ticks = static_cast<Tick>(head.clock / rate);
      move(head, ticks);
      head.clock = random_->exponential();
      if (ticks != 0 && ticks < distance && try_insert(head)) return true;
      stretch.flip(head.side);
      head.up = !head.up;
      return true;
    }
    move(head, distance);
    stretch.flip(head.side);
    if (end >= sites_) {
      pass(head, end);
      return true;
    }
    charges_->flip_at_boundary(head.occupied_ahead());
    if (end == tail_) return false;
    leave_boundary(head, end);
    return true;
  }

  [[gnu::always_inline]] void leave_boundary(Head& head, Site site) {
    head.stretch = head.up ? site : (*lines_)[site].below[head.side];
    head.tick = head.up ? 0 : period_;
    const bool occupied = (*lines_)[head.stretch].occupied(head.side);
    head.annihilates = occupied != head.up;
    charges_->flip_at_boundary(occupied);
  }

  [[gnu::always_inline]] void move(Head& head, Tick ticks) {
    const Tick from = head.tick;
    const double weight = rates_->funnel.inverse_weight(head.level);
    head.tick = head.up ? from + ticks : from - ticks;
    head.travel += weight * ticks;
    if (watcher_ == nullptr) [[likely]] {
      return;
    }
    const auto time = [&](Tick tick) {
      return lines_->time().beta() * (static_cast<double>(tick) / period_);
    };
    watcher_->head({tail_, (*lines_)[head.stretch].site[head.side], time(from), time(head.tick),
                    head.annihilates, weight * share_});
  }

  /// The exit of a head that came in by `entrance`, where `broken` is the broken site and the other
  /// one has the occupation `beside`.
  [[gnu::always_inline]] Choice choose(const Head& head, unsigned entrance, std::uint32_t link,
                                       Site broken, bool beside) {
    // Leaving upwards gives the site the occupation that it has below the head.
    const unsigned equal = beside == head.annihilates ? 1 : 0;
    std::array<double, 3> weights{rates_->diagonal[equal ^ 1][link], rates_->diagonal[equal][link],
                                  rates_->hop[link]};
    const double drive = rates_->drive[broken];
    const unsigned with_field = (drive > 0) == head.annihilates ? upwards : down;
    weights[with_field] += std::abs(drive);

    const unsigned first = entrance == across ? down : entrance + 1;
    const unsigned second = 3 - entrance - first;
    const double own = weights[entrance];
    const auto flux = [&](unsigned to, unsigned third) {
      return std::min(
          {std::max(0.5 * (own + weights[to] - weights[third]), 0.0), own, weights[to]});
    };
    const double to_first = flux(first, second);
    const double to_second = flux(second, first);
    const double u = random_->uniform() * own;
    if (u >= to_first + to_second) return {entrance, false};
    // Where u lies within the flux of its exit decides on the removal.
    const bool takes_first = u < to_first;
    const unsigned exit = takes_first ? first : second;
    const double within = takes_first ? u : u - to_first;
    const double width = takes_first ? to_first : to_second;
    return {exit, exit == with_field && (std::abs(drive) == weights[exit] ||
                                         within * weights[exit] < std::abs(drive) * width)};
  }

  /// Moves the head to the other site of a link, unless the funnel refuses.
  [[gnu::always_inline]] bool try_cross(Head& head, std::uint32_t link, Site other) {
    const int level = rates_->funnel.level(centre_, other);
    head.clock -= Funnel::level_step * std::max(level - head.level, 0);
    if (head.clock < 0) {
      head.clock = random_->exponential();
      return false;
    }
    if (links_[link].crosses()) [[unlikely]] {
      charges_->carry(links_[link], head.annihilates != (head.side == 1) ? 2 : -2);
    }
    head.side ^= 1;
    head.level = level;
    return true;
  }

  /// A hop flips the leg of the other site that differs from the broken site's leg beside it.
  static bool leaves_upwards(const Head& head, unsigned exit, bool beside) {
    return exit == across ? beside != head.annihilates : exit == upwards;
  }

  /// The head has flipped its leg of a bond.
  [[gnu::always_inline]] void pass(Head& head, VertexId id) {
    Worldlines& lines = *lines_;
    const Vertex& bond = lines[id];
    const bool hopped =
        bond.occupied(head.side) == lines[bond.below[head.side]].occupied(head.side);
    const unsigned broken = head.side ^ (hopped ? 1 : 0);
    const bool beside = bond.occupied(broken ^ 1);
    const unsigned back = head.up ? down : upwards;
    const unsigned entrance = hopped ? across : back;
    const auto [exit, removes] = choose(head, entrance, bond.link(), bond.site[broken], beside);
    const unsigned side = broken ^ (exit == across ? 1 : 0);
    if (exit == entrance || (side != head.side && !try_cross(head, bond.link(), bond.site[side]))) {
      head.up = !head.up;
      return;
    }
    head.up = leaves_upwards(head, exit, beside);
    head.stretch = head.up && !removes ? id : bond.below[side];
    if (!removes) return;
    lines.erase(id);
    lines[head.stretch].set_occupied(side, head.occupied_ahead());
  }

  /// At an event. False if the head must turn round.
  [[gnu::always_inline]] bool try_insert(Head& head) {
    Worldlines& lines = *lines_;
    const unsigned own = head.side;
    const Site site = lines[head.stretch].site[own];
    const auto neighbours = lines.graph().neighbours(site);
    if (neighbours.empty()) return false;
    const auto [neighbour, link] =
        neighbours[random_->below(static_cast<std::uint32_t>(neighbours.size()))];
    Gap gap{link, head.tick, {}};
    gap.below[own] = head.stretch;
    gap.below[own ^ 1] = lines.find(neighbour, own ^ 1, head.tick);
    const Vertex& other = lines[gap.below[own ^ 1]];
    if (other.tick == head.tick) return false;
    const bool beside = other.occupied(own ^ 1);
    const unsigned entrance = head.up ? down : upwards;
    const unsigned exit = choose(head, entrance, link, site, beside).exit;
    if (exit == entrance || (exit == across && !try_cross(head, link, neighbour))) return false;
    const VertexId bond = lines.insert(gap);
    lines[head.up ? head.stretch : bond].flip(own);
    head.up = leaves_upwards(head, exit, beside);
    head.stretch = head.up ? bond : gap.below[head.side];
    return true;
  }

  Worldlines* lines_;
  const DirectedLoopRates* rates_;
  ChargeTracker* charges_;
  Random* random_;
  const Link* links_;
  Observer* watcher_;
  double share_;
  Site sites_;
  Tick period_;
  Site tail_ = 0;
  std::uint32_t centre_ = 0;
  std::uint64_t steps_ = 0;
  double travel_ = 0;
};

}  // namespace meron::detail
