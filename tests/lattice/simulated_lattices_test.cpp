// The standard observables on each kind of lattice, against exact diagonalisation.
#include "estimators/against_exact.hpp"
#include "meron/lattice/bilayer.hpp"
#include "meron/lattice/disorder.hpp"
#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/link_list.hpp"
#include "support/scratch_file.hpp"

namespace simulated_lattices_test {

using namespace meron;

// Six sites at most, so that two spins fit.
void check_all_models(const Graph& graph) {
  check_against_exact(graph, Hubbard{.mu = 1}, {.beta = 1}, {});
  check_against_exact(graph, Spinless{}, {.beta = 1}, {});
  check_against_exact(graph, Heisenberg{.field = 0.7}, {.beta = 2}, {});
}

TEST_CASE("the honeycomb lattice agrees with exact diagonalisation", "[slow]") {
  check_against_exact(honeycomb({3, 1}, {.boundary = {Boundary::antiperiodic, Boundary::periodic}}),
                      Hubbard{.U = -1, .mu = 1}, {.beta = 1}, {});
  check_against_exact(honeycomb({2, 2}), Spinless{}, {.beta = 1}, {});
  check_against_exact(honeycomb({2, 2}), Heisenberg{.field = 0.7}, {.beta = 2}, {});
}

TEST_CASE("a bilayer agrees with exact diagonalisation", "[slow]") {
  check_all_models(bilayer(hypercubic<1>({2}), 1.7));
  check_against_exact(bilayer(hypercubic<1>({4}), 0.4), Spinless{}, {.beta = 1}, {});
}

TEST_CASE("random couplings agree with exact diagonalisation", "[slow]") {
  Random random(1);
  const auto lattice = hypercubic<2>({2, 3}, {.boundary = {Boundary::periodic, Boundary::open}});
  check_all_models(with_couplings(lattice, [&](const Link&) { return 1.5 * random.uniform(); }));
}

TEST_CASE("a diluted lattice agrees with exact diagonalisation", "[slow]") {
  const auto holes = without_sites(hypercubic<2>({4, 2}), [](Site i) { return i == 4 || i == 5; });
  const auto lattice = dilute_links(holes, {.probability = 0.3});
  REQUIRE(lattice.links().size() < holes.links().size());
  check_all_models(lattice);
}

TEST_CASE("a file's graph in pieces agrees with exact diagonalisation", "[slow]") {
  // A ring with a link of coupling 0 to a fifth site, and an isolated site.
  const ScratchFile file("sites 6\n0 1\n1 2 0.6\n2 3\n3 0 1.3 1 1\n3 4 0\n");
  check_all_models(read_links(file.path()));
  const auto pieces = from_links({{0, 1}, {1, 2}, {2, 3}, {3, 0}, {5, 4, 2}});
  check_against_exact(pieces, Hubbard{.U = -1, .mu = 1}, {.beta = 1}, {});
}

}  // namespace simulated_lattices_test
