// The tables over sites and over pairs of sites.
#include "meron/estimators/correlation_matrix.hpp"

#include <cmath>
#include <cstddef>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/estimators/local_density.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "meron/lattice/link_list.hpp"

namespace correlation_matrix_test {

using namespace meron;

const EstimatorList matrices(CorrelationMatrix{}, SpinCorrelationMatrix{});

// It has merons, and no symmetry.
Graph kite() { return from_links({{0, 1}, {1, 2, 0.7}, {2, 3}, {3, 0, 1.2}, {0, 4, 0.5}}); }

TEST_CASE("correlation matrices agree with exact ones", "[slow]") {
  check_against_exact(kite(), Hubbard{.mu = 1}, {.beta = 1}, {}, matrices);
  check_against_exact(kite(), Hubbard{.U = -1, .site_mu = {1, 0, 2, -1, 0.5}, .field = 0.4},
                      {.beta = 1}, {}, matrices);
  check_against_exact(kite(), Spinless{.V = 3}, {.beta = 1, .method = Method::meron_worm}, {},
                      matrices);
  check_against_exact(kite(), Heisenberg{.field = 1}, {.beta = 2}, {}, matrices);
}

TEST_CASE("the mean of the matrix over a displacement is the correlation") {
  constexpr std::size_t sites = 80;  // Cold loops have more points than go pair by pair.
  const Result result = Simulator(hypercubic<2>({sites / 2, 2}), Hubbard{.mu = 1}, {.beta = 3},
                                  CorrelationMatrix{}, DensityCorrelation{})
                            .run({.sweeps = 40});
  const Table& matrix = result.table("correlation_matrix");
  for (const std::size_t dx : {0U, 1U, 7U}) {
    double mean = 0;
    for (std::size_t i = 0; i < sites; ++i) {
      const std::size_t j = (i / 40 * 40) + ((i + dx) % 40);
      CHECK(matrix.values[(i * sites) + j] == matrix.values[(j * sites) + i]);
      mean += matrix.values[(i * sites) + j].mean.value() / sites;
    }
    CHECK(mean == Approx(result.table("density_correlation").values[dx].mean.value()));
  }
  CHECK_THROWS_WITH(
      Simulator(hypercubic<2>({34, 32}), Heisenberg{}, {.beta = 1}, CorrelationMatrix{}),
      Contains("measure density_correlation"));
}

TEST_CASE("the local density has the Cartesian positions of a lattice that has them") {
  const auto columns = [](const Graph& graph) {
    return Simulator(Lattice<>(graph), Heisenberg{}, {.beta = 1}, LocalDensity{})
        .run({.sweeps = 1})
        .table("local_density")
        .columns;
  };
  CHECK(columns(kite()).size() == 1);
  CHECK(columns(hypercubic<2>({2, 2})) ==
        std::vector<Column>{{"site", {0, 1, 2, 3}}, {"x", {0, 1, 0, 1}}, {"y", {0, 0, 1, 1}}});
  const Graph flake = honeycomb({3, 3}, {.boundary = {Boundary::open}});
  const std::vector<Column> places = columns(flake);
  const auto length = [&](const Link& link) {
    return std::hypot(places[1].values[link.a] - places[1].values[link.b],
                      places[2].values[link.a] - places[2].values[link.b]);
  };
  for (const Link& link : flake.links()) CHECK(length(link) == Approx(length(flake.links()[0])));
}

}  // namespace correlation_matrix_test
