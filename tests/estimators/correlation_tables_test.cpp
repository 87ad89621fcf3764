#include "meron/estimators/correlation_tables.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <map>
#include <numbers>
#include <string>
#include <vector>

#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/link_list.hpp"
#include "support/catch.hpp"

namespace correlation_tables_test {

using meron::Graph;
using meron::Site;
using Tables = meron::detail::CorrelationTables<>;
using Values = std::vector<double>;
using enum meron::Boundary;

Values column(const std::vector<meron::Column>& columns, const std::string& name) {
  const auto found = std::ranges::find(columns, name, &meron::Column::name);
  return found == columns.end() ? Values{} : found->values;
}

std::vector<int> cells_between(const meron::Geometry& geometry, Site i, Site j) {
  std::vector<int> d;
  auto from = static_cast<int>(geometry.positions[i].cell);
  auto to = static_cast<int>(geometry.positions[j].cell);
  for (std::size_t axis = 0; axis < geometry.extents.size(); ++axis) {
    const int extent = geometry.extents[axis];
    int x = (to % extent) - (from % extent);
    if (geometry.boundaries[axis] != open && 2 * x > extent) x -= extent;
    if (geometry.boundaries[axis] != open && 2 * x <= -extent) x += extent;
    d.push_back(x);
    from /= extent;
    to /= extent;
  }
  return d;
}

template <class Matrix>
void check_correlation(const Graph& graph, const Tables& tables, const Values& sums, Matrix c) {
  const meron::Geometry& geometry = graph.geometry();
  std::map<std::vector<int>, Values> by_separation;
  for (Site i = 0; i < graph.sites(); ++i) {
    for (Site j = 0; j < graph.sites(); ++j) {
      std::vector<int> key = cells_between(geometry, i, j);
      if (geometry.basis.size() > 1) {
        for (const Site k : {i, j}) key.push_back(static_cast<int>(geometry.positions[k].basis));
      }
      by_separation[key].push_back(c(i, j));
    }
  }
  const auto& columns = tables.correlation_columns();
  const Values values = tables.correlation(sums);
  REQUIRE(values.size() == by_separation.size());
  for (std::size_t row = 0; row < values.size(); ++row) {
    std::vector<int> key;
    for (std::size_t k = 0; k + 2 < columns.size(); ++k) {
      key.push_back(static_cast<int>(columns[k].values[row]));
    }
    const Values& terms = by_separation.at(key);
    double mean = 0;
    for (const double term : terms) mean += term / static_cast<double>(terms.size());
    REQUIRE(columns.back().values[row] == static_cast<double>(terms.size()));
    REQUIRE(values[row] == Approx(mean).margin(1e-12));
  }
}

template <class Matrix>
void check_structure_factor(const Graph& graph, const Tables& tables, const Values& sums,
                            Matrix c) {
  const auto& columns = tables.structure_columns();
  const Values staggered = column(columns, "staggered");
  REQUIRE(staggered.empty() == (graph.geometry().basis.size() == 1));
  const Values values = tables.structure_factor(sums);
  Values expected(values.size());
  for (Site i = 0; i < graph.sites(); ++i) {
    for (Site j = 0; j < graph.sites(); ++j) {
      const std::vector<int> d = cells_between(graph.geometry(), i, j);
      const bool opposite = graph.sublattice(i) != graph.sublattice(j);
      for (std::size_t row = 0; row < values.size(); ++row) {
        double phase = opposite && !staggered.empty() ? std::numbers::pi * staggered[row] : 0;
        for (std::size_t axis = 0; axis < d.size(); ++axis)
          phase += columns[axis].values[row] * d[axis];
        expected[row] += std::cos(phase) * c(i, j) / graph.sites();
      }
    }
  }
  for (std::size_t row = 0; row < values.size(); ++row) {
    REQUIRE(values[row] == Approx(expected[row]).margin(1e-10));
  }
}

TEST_CASE("the tables of a grid equal their definitions, pair by pair") {
  const std::vector<Graph> graphs{
      meron::hypercubic<1>({1}),
      meron::hypercubic<2>({4, 2}),
      meron::hypercubic<3>({6, 1, 6}),
      meron::hypercubic<3>({5, 4, 2}, {.boundary = {open, antiperiodic, open}}),
      meron::honeycomb({7, 3}),
      meron::bilayer(meron::honeycomb({3, 4}, {.boundary = {periodic, open}})),
      meron::dilute_sites(meron::hypercubic<2>({8, 8}, {.boundary = {open}}),
                          {.probability = 0.3})};
  meron::Random random(1);
  for (const Graph& graph : graphs) {
    CAPTURE(graph.sites());
    const Tables tables(graph);
    Values f;
    Values g;
    double mean = 0;
    for (Site site = 0; site < graph.sites(); ++site) {
      f.push_back(1e9 * (random.uniform() - 0.3));
      g.push_back(1e-9 * (random.uniform() - 0.6));
      mean += 1e9 * g.back() / graph.sites();
    }
    const auto product = [&](Site i, Site j) { return ((f[i] * g[j]) + (g[i] * f[j])) / 2; };
    Values sums(tables.pairs().classes());
    tables.pairs().add_products(f, g, sums);
    for (const Values& either : {sums, tables.sums_of(product)}) {
      check_correlation(graph, tables, either, product);
      check_structure_factor(graph, tables, either, product);
    }

    for (double& value : g) value *= 1e9;
    const Values centred =
        tables.centred(tables.sums_of([&](Site i, Site j) { return g[i] * g[j]; }), g);
    check_correlation(graph, tables, centred,
                      [&](Site i, Site j) { return (g[i] - mean) * (g[j] - mean); });
  }
}

TEST_CASE("distances are those to the nearest image") {
  const auto distances = [](const Graph& graph) {
    return column(Tables(graph).correlation_columns(), "distance");
  };
  CHECK(distances(meron::hypercubic<1>({6})) == Values{0, 1, 2, 3, 2, 1});
  CHECK(distances(meron::hypercubic<1>({3}, {.boundary = {open}})) == Values{0, 1, 2, 2, 1});

  const auto shell = [all = distances(meron::honeycomb({6, 6}))](double r) {
    return std::ranges::count_if(all, [r](double x) { return std::abs(x - r) < 1e-9; });
  };
  CHECK(shell(1) == 6);  // from both places in the cell
  CHECK(shell(std::numbers::sqrt3) == 12);
  CHECK(shell(2) == 6);
  // A thin tube: 20 cells away is 20 · 3/2 along it, and five turns round it.
  CHECK(distances(meron::honeycomb({40, 2})).at(20) == Approx(30));
}

TEST_CASE("a bare graph counts distance in links") {
  const Tables tables(meron::from_links({{0, 1}, {1, 2}, {3, 4}}, 6));
  CHECK(column(tables.correlation_columns(), "distance") == Values{0, 1, 2});
  CHECK(column(tables.correlation_columns(), "pairs") == Values{6, 6, 2});
  CHECK(column(tables.structure_columns(), "staggered") == Values{0, 1});
  const Values sums = tables.sums_of([](Site i, Site j) { return (i + 1.0) * (j + 1.0); });
  CHECK(tables.correlation(sums) == Values{91.0 / 6, 28.0 / 3, 3});
  CHECK(tables.structure_factor(sums) == Values{21.0 * 21 / 6, 7.0 * 7 / 6});
  CHECK_THROWS_WITH(Tables(meron::from_links({}, 5000)), Contains("give the lattice a Geometry"));
}

TEST_CASE("correlations refuse an incomplete geometry") {
  const auto changed = [](auto change) {
    meron::GraphDescription description = meron::hypercubic<2>({2, 2}).description();
    change(description.geometry);
    return Tables(Graph(description));
  };
  CHECK_THROWS_WITH(changed([](auto& g) { g.boundaries.clear(); }), Contains("a boundary"));
  CHECK_THROWS_WITH(changed([](auto& g) { g.positions.clear(); }), Contains("a position"));
  CHECK_THROWS_WITH(changed([](auto& g) { g.basis[0].clear(); }), Contains("components"));
  CHECK_THROWS_WITH(changed([](auto& g) { g.extents[0] = -2; }), Contains("positive extents"));
  CHECK_THROWS_WITH(changed([](auto& g) { g.positions[0].cell = 4; }), Contains("inside"));
}

}  // namespace correlation_tables_test
