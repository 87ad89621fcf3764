// A lattice type, a loop index and a meron counter of one's own, in one simulator.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <iostream>
#include <meron/exact.hpp>
#include <meron/meron.hpp>

// A ring of four sites.
struct Plaquette {
  static constexpr int dimension = meron::any_dimension;
  // NOLINTNEXTLINE(google-explicit-constructor): a BipartiteLattice converts implicitly
  operator meron::Graph() const { return meron::from_links({{0, 1}, {1, 2}, {2, 3}, {3, 0}}); }
};

// Finds loops by walking round them, with and without the bond in question.
template <class SumType>
class WalkingIndex {
 public:
  using Sum = SumType;
  using Probe = meron::LoopProbe<Sum>;

  WalkingIndex(meron::Worldlines& lines, const meron::LoopPoints& points)
      : lines_(&lines), points_(&points) {}

  Probe probe(const meron::Gap& gap) {
    const meron::VertexId bond = insert(gap);
    Probe result = probe(bond);
    erase(bond);
    result.splits = !result.splits;
    return result;
  }

  Probe probe(meron::VertexId bond) {
    const meron::Vertex vertex = (*lines_)[bond];
    if (!passes_lower_corner(bond)) {
      other_ = loop_at(vertex.below[0]);
      return {.splits = false, .known = 1, .sum = loop_at(bond), .large = bond};
    }
    // The bond comes back with the id that it had, since that was freed last.
    const Sum whole = loop_at(bond);
    erase(bond);
    const Sum even = loop_at(vertex.below[0]);
    (*lines_)[insert({vertex.link(), vertex.tick, vertex.below})].bits = vertex.bits;
    other_ = whole - even - Sum::both_corners();
    return {.splits = true, .known = 0, .sum = even, .large = bond};
  }

  [[nodiscard]] Sum other(const Probe& /*probe*/) const { return other_; }
  [[nodiscard]] Sum loop_at(meron::VertexId start) const {
    return meron::sum_loop<Sum>(*lines_, *points_, start);
  }
  meron::VertexId insert(const meron::Gap& gap) { return lines_->insert(gap); }
  void erase(meron::VertexId bond) { lines_->erase(bond); }
  void rebuild() {}

 private:
  [[nodiscard]] bool passes_lower_corner(meron::VertexId bond) const {
    struct {
      meron::VertexId bond;
      bool passes;
      void lower(meron::VertexId other) { passes = passes || other == bond; }
    } walker{bond, false};
    meron::walk_loop(*lines_, bond, walker);
    return walker.passes;
  }

  meron::Worldlines* lines_;
  const meron::LoopPoints* points_;
  Sum other_{};
};

// Samples every cluster with a weight of at least 0.2, and tunes nothing.
class FixedFloor {
 public:
  explicit FixedFloor(const meron::SectorOptions& options) : cap_(options.max_merons) {}

  static double floor() { return 0.2; }
  static double sampled(double g, double /*length*/ = 0) { return std::max(std::abs(g), floor()); }
  [[nodiscard]] int count() const { return count_; }
  void set_count(int count) { count_ = count; }
  [[nodiscard]] bool allows(int change) const { return count_ + change <= cap_; }
  static void tune(std::uint64_t /*step*/, double /*weight*/) {}
  void serialize(meron::Archive& archive) { archive(count_); }

 private:
  int cap_;
  std::int32_t count_ = 0;
};

int main() {
  const meron::Hubbard model{.U = -0.5, .mu = 1};
  const meron::Settings settings{.beta = 1.5};
  using Estimators = meron::StandardEstimators<meron::Hubbard>;
  meron::Simulator<Plaquette::dimension, meron::Hubbard, Estimators, WalkingIndex, FixedFloor>
      simulator(Plaquette{}, model, settings);
  const meron::Result result = simulator.run();

  const meron::Comparison comparison = compare(result, meron::exact(Plaquette{}, model, settings));
  std::cout << result << comparison;
  return comparison ? 0 : 1;
}
