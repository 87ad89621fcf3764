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

#include <cstdint>

#include "meron/description/observer.hpp"
#include "meron/support/branchless.hpp"
#include "meron/support/random.hpp"
#include "meron/updates/directed_loop_rates.hpp"
#include "meron/updates/worm_head.hpp"

namespace meron::detail {

/// Runs worms, and leaves the kinds of the bonds to be redrawn. The head's own stretch stores the
/// occupation ahead of the head.
template <Sides S>
class DirectedLoop {
 public:
  /// If there is a `watcher`, it sees each step, with `share` as a factor of its weight.
  DirectedLoop(Worldlines& lines, const DirectedLoopRates& rates, ChargeTracker& charges,
               Random& random, Observer* watcher, double share)
      : lines_(&lines),
        rates_(&rates),
        random_(&random),
        links_(lines.graph().links().data()),
        sites_(lines.graph().sites()),
        head_(lines, charges, rates.funnel, unweighted, watcher, share) {}

  /// Opens a worm at τ = 0 on a random site, and runs it until it closes.
  [[gnu::noinline]] void attempt() {
    Course course{.random = *random_};
    const Site tail = course.random.below(sites_);
    course.clock = course.random.exponential();
    course.up = course.random.coin();
    head_.leave_tail(tail, course.up);
    std::uint64_t steps = 2;
    while (advance(course)) ++steps;
    steps_ += steps;
    head_.reach_tail(course.up);
    *random_ = course.random;
  }

  /// The work done so far.
  [[nodiscard]] std::uint64_t steps() const { return steps_; }
  /// The imaginary time that the heads travelled, reweighted and multiplied by `share`.
  [[nodiscard]] double travel() const { return head_.travel(); }

 private:
  static constexpr struct Unweighted {
    static double unmarked_weight() { return 1; }
  } unweighted{};

  struct Course {
    Random random;  // a copy, which no store to the world lines can alias
    bool up = false;
    double clock = 0;  // the hazard that is left until an event
  };

  [[nodiscard]] bool occupied_ahead(const Course& course) const {
    return head_.annihilates() != course.up;
  }

  /// Moves to the next event or vertex, and through it. False when the worm has closed.
  [[gnu::always_inline]] bool advance(Course& course) {
    Worldlines& lines = *lines_;
    const unsigned side = head_.side();
    const Tick from = head_.tick();
    Vertex& stretch = lines[head_.stretch()];
    const VertexId end = select(course.up, stretch.above[side], head_.stretch());
    const Tick distance =
        select(course.up, head_.tick_below(lines[end]) - from, from - lines[end].tick);
    const double field = rates_->field[stretch.site[side]];
    const double rate = positive_part(field * ((2 * int{occupied_ahead(course)}) - 1));
    if (const double hazard = rate * distance; course.clock >= hazard) {
      course.clock -= hazard;
    } else {
      const auto ticks = static_cast<Tick>(course.clock / rate);
      head_.move(select(course.up, from + ticks, from - ticks), ticks);
      course.clock = course.random.exponential();
      if (ticks != 0 && ticks < distance && try_insert(course)) return true;
      stretch.flip(side);
      course.up = !course.up;
      return true;
    }
    head_.move(select(course.up, from + distance, from - distance), distance);
    stretch.flip(side);
    if (end >= sites_) {
      pass(course, end, lines.side_at<S>(end, stretch.site[side], side));
      return true;
    }
    if (end == head_.tail()) return false;
    head_.pass_boundary(end, course.up);
    return true;
  }

  /// If `crosses`, moves the head to the other site of a link. False if the funnel refuses.
  [[gnu::always_inline]] bool try_cross(Course& course, bool crosses, std::uint32_t link,
                                        Site other) {
    const int level = select(crosses, head_.level_of(other), head_.level());
    course.clock -= Funnel::level_step * head_.climb_to(level);
    if (course.clock < 0) {
      course.clock = course.random.exponential();
      return false;
    }
    head_.cross(link, links_[link].crosses(), level, crosses);
    return true;
  }

  /// `rises` tells whether the exit with the field is the one upwards. Going up along the broken
  /// site gives it the occupation that it has below the head. Going up along the other site, whose
  /// occupation is `beside`, must do the same.
  [[nodiscard]] bool leaves_upwards(Exit exit, bool rises, bool beside) const {
    return select(exit == Exit::across, unsigned{beside != head_.annihilates()},
                  unsigned{rises != (exit == Exit::against_field)}) != 0;
  }

  /// The head has flipped its leg of a bond, on the side `own`.
  [[gnu::always_inline]] void pass(Course& course, VertexId id, unsigned own) {
    Worldlines& lines = *lines_;
    const Vertex& bond = lines[id];
    const bool hopped = bond.occupied(own) == lines.occupied_below<S>(bond, own);
    const bool beside = bond.occupied(own ^ unsigned{!hopped});
    const std::uint32_t end = rates_->end(bond.link(), own ^ unsigned{hopped});
    const bool rises = DirectedLoopRates::favours_particles(end) == head_.annihilates();
    // The entrance is named after the exit that would turn the head round.
    const auto entrance = static_cast<Exit>(select(hopped, 2U, unsigned{course.up == rises}));
    const bool alike = beside == DirectedLoopRates::favours_particles(end);
    const Exit exit = rates_->exit(end, alike, entrance, course.random.bits());
    const bool crosses = hopped != (exit == Exit::across);
    const unsigned before = head_.side();
    head_.set_side(own);
    if (!try_cross(course, crosses, bond.link(), bond.site[own ^ 1])) {
      head_.set_side(before);
      course.up = !course.up;
      return;
    }
    course.up = leaves_upwards(exit, rises, beside);
    const unsigned side = own ^ unsigned { crosses };
    const VertexId below = select(side == 0, bond.below[0], bond.below[1]);
    const Site site = bond.site[side];
    enter(select(course.up, id, below), site);
    if (exit != Exit::removing) return;
    enter(below, site);
    lines.erase<S>(id);
    lines[below].set_occupied(S == Sides::fixed ? side : head_.side(), occupied_ahead(course));
  }

  /// At an event. False if the head must turn round.
  [[gnu::always_inline]] bool try_insert(Course& course) {
    Worldlines& lines = *lines_;
    const unsigned side = head_.side();
    const Site site = lines[head_.stretch()].site[side];
    const auto neighbours = lines.graph().neighbours(site);
    if (neighbours.empty()) return false;
    const auto [neighbour, link] =
        neighbours[course.random.below(static_cast<std::uint32_t>(neighbours.size()))];
    const unsigned own = S == Sides::fixed ? side : unsigned{links_[link].b == site};
    Gap gap{link, head_.tick(), {}};
    const VertexId other = lines.find<S>(neighbour, own ^ 1, gap.tick);
    gap.below[own] = head_.stretch();
    gap.below[own ^ 1] = other;
    if (lines[other].tick == gap.tick) return false;
    const bool beside = lines[other].occupied(lines.side_at<S>(other, neighbour, own ^ 1));
    const bool rises = !course.up;  // events happen against the field
    const Exit exit = rates_->exit(rates_->end(link, own), beside == occupied_ahead(course),
                                   Exit::with_field, course.random.bits());
    if (exit == Exit::with_field) return false;
    head_.set_side(own);
    if (!try_cross(course, exit == Exit::across, link, neighbour)) {
      head_.set_side(side);
      return false;
    }
    const VertexId bond = lines.insert<S>(gap);
    lines[select(course.up, gap.below[own], bond)].flip(select(course.up, side, own));
    course.up = leaves_upwards(exit, rises, beside);
    enter(select(course.up, bond, gap.below[head_.side()]), lines[bond].site[head_.side()]);
    return true;
  }

  [[gnu::always_inline]] void enter(VertexId stretch, Site site) {
    head_.enter(stretch);
    head_.set_side(lines_->side_at<S>(stretch, site, head_.side()));
  }

  Worldlines* lines_;
  const DirectedLoopRates* rates_;
  Random* random_;
  const Link* links_;
  Site sites_;
  WormHead<Unweighted, S> head_;
  std::uint64_t steps_ = 0;
};

}  // namespace meron::detail
