// Lattices of one's own: derived from others, listed link by link, and built cell by cell.
// With an argument, it simulates the links in that file instead.
#include <cstddef>
#include <cstdint>
#include <iostream>
#include <meron/meron.hpp>
#include <string>
#include <utility>

// The Lieb lattice: a square lattice of L x L cells with a site on each of its links.
meron::Lattice<2> lieb(std::uint32_t L) {
  using enum meron::Boundary;
  meron::GraphDescription graph{.sites = std::size_t{3} * L * L,
                                .geometry = {.extents = {static_cast<int>(L), static_cast<int>(L)},
                                             .boundaries = {periodic, periodic},
                                             .cell_vectors = {{2, 0}, {0, 2}},
                                             .basis = {{0, 0}, {1, 0}, {0, 1}}}};
  for (std::uint32_t cell = 0; cell < L * L; ++cell) {
    const std::uint32_t x = cell % L;
    const std::uint32_t y = cell / L;
    for (const std::uint32_t basis : {0U, 1U, 2U})
      graph.geometry.positions.push_back({cell, basis});
    meron::Link right{.a = (3 * cell) + 1, .b = 3 * (((x + 1) % L) + (L * y))};
    meron::Link up{.a = (3 * cell) + 2, .b = 3 * (x + (L * ((y + 1) % L)))};
    right.crossing[0] = x + 1 == L ? 1 : 0;
    up.crossing[1] = y + 1 == L ? 1 : 0;
    graph.links.insert(graph.links.end(), {{3 * cell, right.a}, {3 * cell, up.a}, right, up});
  }
  return meron::Lattice<2>(std::move(graph));
}

void simulate(const std::string& name, const meron::Graph& graph) {
  meron::Simulator simulator(meron::Lattice<>(graph), meron::Hubbard{.mu = 1}, {.beta = 2});
  std::cout << name << ", " << graph.sites() << " sites\n" << simulator.run() << '\n';
}

int main(int argc, char** argv) try {
  if (argc > 1) {
    simulate(argv[1], meron::read_links(argv[1]));
    return 0;
  }
  const auto stack = meron::bilayer(meron::honeycomb({3, 3}), 0.5);
  const auto diluted = meron::dilute_sites(stack, {.probability = 0.1, .seed = 7});
  meron::Random random(7);
  const auto glass =
      meron::with_couplings(diluted, [&](const auto& l) { return l.coupling * random.uniform(); });
  const auto star = meron::from_links({{0, 1}, {0, 2}, {0, 3, 0.5}});

  simulate("diluted honeycomb bilayer with random couplings", glass);
  simulate("star", star);
  simulate("Lieb lattice", lieb(4));
  return 0;
} catch (const meron::InputError& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
