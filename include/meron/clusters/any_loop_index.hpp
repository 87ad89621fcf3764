/// @file
/// A LoopIndex without its type, so that the samplers compile once for all.
#pragma once

#include <concepts>
#include <cstdint>
#include <memory>

#include "meron/clusters/loop_index.hpp"

namespace meron::detail {

/// What the weights of a model need of a loop besides its field and its sign.
enum class SumKind : std::uint8_t { no_length, length, wide };

/// With 0 for the words that it does not keep.
template <class Sum>
WideLoopSum widened(const Sum& sum) {
  if constexpr (std::same_as<Sum, WideLoopSum>) return sum;
  return {sum.field(), sum.sign() > 0, sum.length()};
}

/// It gives all sums as wide ones.
class AnyLoopIndex {
 public:
  using Sum = WideLoopSum;
  using Probe = LoopProbe<Sum>;
  using Maker = std::unique_ptr<AnyLoopIndex> (*)(Worldlines&, const LoopPoints&, SumKind);

  virtual ~AnyLoopIndex() = default;
  virtual Probe probe(const Gap& gap) = 0;
  virtual Probe probe(VertexId bond) = 0;
  /// Only for the latest probe.
  [[nodiscard]] virtual Sum other(const Probe& probe) const = 0;
  virtual Sum loop_at(Site site) = 0;
  virtual void insert(const Gap& gap) = 0;
  virtual void erase(VertexId bond) = 0;
  virtual void rebuild() = 0;
};

template <LoopIndex Index>
class LoopIndexOf final : public AnyLoopIndex {
 public:
  LoopIndexOf(Worldlines& lines, const LoopPoints& points) : own_(lines, points) {}

  Probe probe(const Gap& gap) override { return wide_probe(latest_ = own_.probe(gap)); }
  Probe probe(VertexId bond) override { return wide_probe(latest_ = own_.probe(bond)); }
  [[nodiscard]] Sum other(const Probe& /*probe*/) const override {
    return widened(own_.other(latest_));
  }
  Sum loop_at(Site site) override { return widened(own_.loop_at(site)); }
  void insert(const Gap& gap) override { own_.insert(gap); }
  void erase(VertexId bond) override { own_.erase(bond); }
  void rebuild() override { own_.rebuild(); }

 private:
  using OwnSum = typename Index::Sum;

  static Probe wide_probe(const LoopProbe<OwnSum>& probe) {
    return {probe.splits, probe.known, widened(probe.sum), probe.large};
  }

  Index own_;
  LoopProbe<OwnSum> latest_{};
};

template <template <class> class Loops>
std::unique_ptr<AnyLoopIndex> make_loop_index(Worldlines& lines, const LoopPoints& points,
                                              SumKind kind) {
  if (kind == SumKind::wide)
    return std::make_unique<LoopIndexOf<Loops<WideLoopSum>>>(lines, points);
  if (kind == SumKind::length) {
    return std::make_unique<LoopIndexOf<Loops<LoopSum<true>>>>(lines, points);
  }
  return std::make_unique<LoopIndexOf<Loops<LoopSum<false>>>>(lines, points);
}

}  // namespace meron::detail
