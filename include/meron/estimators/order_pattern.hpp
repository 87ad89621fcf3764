/// @file
/// Which order an estimator looks at.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>
#include <vector>

#include "meron/lattice/graph.hpp"
#include "meron/support/text_words.hpp"

namespace meron {

/// The weights w of an order parameter O = Σ w_i ν_i, summed over the layers.
class OrderPattern {
 public:
  /// The default: +1 on even sites and -1 on odd ones.
  static OrderPattern staggered() { return named("staggered"); }
  /// 1 on all sites.
  static OrderPattern uniform() { return named("uniform"); }
  /// @throws InputError unless it is the `name` of an order.
  static OrderPattern named(std::string_view name) {
    OrderPattern order;
    order.index_ = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
    if (order.index_ < names.size()) return order;
    detail::refuse("order = ", detail::excerpt(name), " is unknown; use staggered or uniform");
  }

  [[nodiscard]] std::string_view name() const { return names.at(index_); }
  bool operator==(const OrderPattern&) const = default;

  /// One per site.
  /// @throws InputError, with the name of the `observable`, if the graph has no such order.
  [[nodiscard]] std::vector<double> weights(const Graph& graph, std::string_view observable) const {
    std::vector<double> values(graph.sites(), 1);
    if (*this == uniform()) return values;
    graph.require_bipartite(detail::concat(observable, " of the staggered order"),
                            "give order = uniform, or leave it out");
    for (Site site = 0; site < graph.sites(); ++site) {
      values[site] = graph.sublattice(site) == 0 ? 1 : -1;
    }
    return values;
  }

 private:
  static constexpr std::array<std::string_view, 2> names{"staggered", "uniform"};

  std::size_t index_ = 0;
};

}  // namespace meron
