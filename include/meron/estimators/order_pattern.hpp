/// @file
/// Which order an estimator looks at.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "meron/estimators/cell_axes.hpp"
#include "meron/lattice/graph.hpp"
#include "meron/support/text_words.hpp"

namespace meron {

/// The weights w of an order parameter O = Σ w_i ν_i, summed over the layers.
class OrderPattern {
 public:
  /// The default: +1 on even sites and -1 on odd ones.
  static OrderPattern staggered() { return {}; }
  /// 1 on all sites.
  static OrderPattern uniform() { return {Kind::uniform, {}}; }
  /// e^{ik·x}, with x the cell of a site, so `k` has the phase from cell to cell along each axis.
  /// On a closed axis it must be a wave of the lattice, to three digits.
  static OrderPattern wave(std::vector<double> k) { return {Kind::wave, std::move(k)}; }
  /// One weight for each site.
  static OrderPattern weighted(std::vector<double> weights) {
    return {Kind::weights, std::move(weights)};
  }
  /// @throws InputError unless it is "staggered" or "uniform".
  static OrderPattern named(std::string_view name) {
    if (name == "staggered") return staggered();
    if (name == "uniform") return uniform();
    detail::refuse("order = ", detail::excerpt(name), " is unknown; use staggered or uniform");
  }

  /// The same weights on S³ = (n↑ - n↓)/2 in place of ν↑ + ν↓. For one layer nothing changes.
  [[nodiscard]] OrderPattern of_spin() const {
    OrderPattern order = *this;
    order.spin_ = true;
    return order;
  }
  [[nodiscard]] bool is_of_spin() const { return spin_; }

  /// The word, or else the numbers joined by commas.
  [[nodiscard]] std::string name() const {
    if (kind_ == Kind::staggered) return "staggered";
    if (kind_ == Kind::uniform) return "uniform";
    std::string text;
    for (const double value : values_) text += detail::concat(text.empty() ? "" : ",", value + 0.0);
    return text;
  }
  bool operator==(const OrderPattern&) const = default;

  /// The real part of each site's weight and, if there is any, the imaginary part.
  /// @throws InputError, with the name of the `observable`, if the graph has no such order.
  [[nodiscard]] std::vector<std::vector<double>> weights(const Graph& graph,
                                                         std::string_view observable) const {
    for (const double value : values_) detail::require_finite("order", value);
    if (kind_ == Kind::wave) return wave_weights(graph);
    if (kind_ == Kind::weights) return {checked_weights(graph)};
    std::vector<double> values(graph.sites(), 1);
    if (kind_ == Kind::uniform) return {values};
    graph.require_bipartite(detail::concat(observable, " of the staggered order"),
                            "give order = uniform, or leave it out");
    for (Site site = 0; site < graph.sites(); ++site) values[site] -= 2 * graph.side(site);
    return {values};
  }

  OrderPattern() = default;

 private:
  enum class Kind : std::uint8_t { staggered, uniform, wave, weights };

  OrderPattern(Kind kind, std::vector<double> values) : kind_(kind), values_(std::move(values)) {}

  [[nodiscard]] const std::vector<double>& checked_weights(const Graph& graph) const {
    if (values_.size() != graph.sites()) {
      detail::refuse("order has ", values_.size(), " weights; give one for each of the ",
                     graph.sites(), " sites");
    }
    if (std::ranges::all_of(values_, [](double value) { return value == 0; })) {
      detail::refuse("order has the weight 0 on all sites; give some another");
    }
    return values_;
  }

  [[nodiscard]] std::vector<std::vector<double>> wave_weights(const Graph& graph) const {
    const detail::CellAxes axes(graph, "an order with a wave vector");
    if (values_.size() != axes.size()) {
      detail::refuse("order has a wave vector of length ", values_.size(), "; give a phase for ",
                     "each of the ", axes.size(), " axes");
    }
    std::vector<double> turns;  // per cell
    bool real = true;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      const double extent = axes.closed(axis) ? axes.extent(axis) : 2;
      const double given = values_[axis] / (2 * std::numbers::pi);
      const double mode = std::round(given * extent);
      const bool near = std::abs((mode / extent) - given) < 1e-3;
      if (!near && axes.closed(axis)) {
        detail::refuse("order has the phase ", values_[axis], ", which a closed axis of ", extent,
                       " cells does not have; take the nearest, ", 2 * mode, "pi/", extent,
                       ", or another size");
      }
      turns.push_back(near ? mode / extent : given);
      real = real && 2 * turns.back() == std::round(2 * turns.back());
    }
    std::vector<std::vector<double>> parts(real ? 1 : 2);
    for (Site site = 0; site < graph.sites(); ++site) {
      const detail::Cell cell = axes.cell_of(site);
      double turn = 0;
      for (std::size_t axis = 0; axis < axes.size(); ++axis) turn += turns[axis] * cell[axis];
      const double phase = 2 * std::numbers::pi * (turn - std::floor(turn));
      parts[0].push_back(std::cos(phase));
      if (!real) parts[1].push_back(std::sin(phase));
    }
    return parts;
  }

  Kind kind_ = Kind::staggered;
  std::vector<double> values_;
  bool spin_ = false;
};

}  // namespace meron
