// Random sums of terms against dense matrices that are built straight from them.
#include <algorithm>
#include <cmath>
#include <complex>
#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "estimators/against_exact.hpp"
#include "meron/terms.hpp"
#include "terms/dense.hpp"

namespace random_terms_test {
using namespace meron;

// Up to 5 sites, with links of two types and, in some, uneven couplings or a negative sign.
Lattice<> draw_lattice(Random& random, bool bipartite) {
  const std::vector<std::vector<std::array<Site, 2>>> shapes{
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}},
      {{0, 1}, {1, 2}, {2, 3}},
      {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {2, 4}},
      {{1, 0}, {1, 2}, {1, 3}},
      {{0, 1}, {1, 2}, {2, 0}},
      {{0, 1}, {1, 2}, {2, 0}, {2, 3}, {3, 0}}};
  const bool uneven = random.below(3) == 0;
  GraphDescription graph;
  for (const auto [a, b] : shapes[random.below(bipartite ? 4 : 6)]) {
    graph.links.push_back({.a = a,
                           .b = b,
                           .coupling = uneven ? 0.5 + random.uniform() : 1,
                           .sign = random.below(12) == 0 ? -1 : 1,
                           .type = static_cast<int>(random.below(2))});
    graph.sites = std::max<std::size_t>(graph.sites, std::max(a, b) + 1);
  }
  return Lattice<>(Graph(graph));
}

// One Hamiltonian, in both forms.
struct Drawn {
  explicit Drawn(std::uint64_t seed)
      : random(seed, 22),
        fermionic(seed % 3 == 0),
        lattice(draw_lattice(random, fermionic)),
        dense(lattice.sites(), fermionic) {
    for (const int type : random.below(3) == 0 ? std::vector{0, 1} : std::vector{-1}) {
      fermionic ? draw_fermions(type) : draw_spins(type);
    }
    if (sometimes(3)) add_site(fermionic ? "n" : "Z", number());
    if (sometimes(3) && lattice.bipartite()) add_site("nu", number(), 1);
    if (!fermionic && sometimes(4)) add_site(sometimes(3) ? "Sy" : "X", number());
  }

  bool sometimes(std::uint32_t once_in) { return random.below(once_in) == 0; }
  double number() { return (random.coin() ? 0.25 : -0.25) * (1 + random.below(6)); }

  void draw_fermions(int type) {
    const double t = number();
    const double repulsion = (2 * std::abs(t)) + (sometimes(3) ? 0 : number() + 0.75);
    too_weak |= repulsion < 2 * std::abs(t);
    sometimes(2) ? add_link("c+", "c", t, type, true) : add_link("c", "c+", t, type, true);
    sometimes(4) ? add_link("n", "n", repulsion, type) : add_link("nu", "nu", repulsion, type);
  }

  void draw_spins(int type) {
    if (sometimes(2)) {
      add_link("S+", "S-", number() / 2, type, true);
    } else if (!sometimes(4)) {
      add_link("Sx", "Sx", number(), type);
      add_link("Y", "Y", number() / 4, type);
    }
    if (!sometimes(4))
      sometimes(2) ? add_link("Sz", "Sz", number(), type) : add_link("n", "n", number(), type);
    if (sometimes(4) && lattice.bipartite()) add_link("n", "1", number(), type);
    if (!sometimes(5)) return;
    const double field = number() / 2;
    add_link("1", "X", field, type);
    if (sometimes(2) || !lattice.bipartite()) add_link("X", "1", field, type);
  }

  static const SiteOperator& named(const std::string& name) {
    return *std::ranges::find(terms::site_operators, name, &SiteOperator::name);
  }

  void add_link(const std::string& first, const std::string& second, double value, int type,
                bool plus_hc = false) {
    text += detail::concat(" + ", value, " ", first, " ", second, " on type ", type);
    Terms term = value * terms::link(named(first), named(second));
    if (type >= 0) term = term.of_type(type);
    sum += plus_hc ? terms::plus_hc(term) : term;
    for (const Link& link : lattice.links()) {
      if (type >= 0 && link.type != type) continue;
      const Dense::Matrix product = dense.on(first, link.a).lazyProduct(dense.on(second, link.b));
      dense.add(link, value * product);
      if (plus_hc) dense.add(link, value * product.adjoint());
    }
  }

  void add_site(const std::string& name, double value, int side = -1) {
    text += detail::concat(" + ", value, " ", name, " on side ", side);
    const Terms term = value * terms::site(named(name));
    sum += side < 0 ? term : term.on_sublattice(side);
    for (Site site = 0; site < lattice.sites(); ++site) {
      if (side < 0 || std::cmp_equal(lattice.side(site), side))
        dense.h += value * dense.on(name, site);
    }
  }

  Random random;
  bool fermionic;
  Lattice<> lattice;
  Dense dense;
  Terms sum;
  std::string text;
  bool too_weak = false;
};

// Whether some powers of i on the sites make all off-diagonal elements negative.
bool has_phases(const Dense::Matrix& h, Site sites) {
  for (unsigned choice = 0; choice < 1U << (2 * sites); ++choice) {
    const auto phase = [&](int state) {
      unsigned power = 0;
      for (Site k = 0; k < sites; ++k)
        power += ((state >> k) & 1) != 0 ? (choice >> (2 * k)) & 3 : 0;
      return std::array<std::complex<double>, 4>{{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}}[power % 4];
    };
    bool negative = true;
    for (int row = 0; negative && row < h.rows(); ++row) {
      for (int column = 0; column < row; ++column) {
        const std::complex<double> element = std::conj(phase(row)) * h(row, column) * phase(column);
        negative = negative && std::abs(element + std::abs(element)) < 1e-12;
      }
    }
    if (negative) return true;
  }
  return false;
}

// Of Σ ±Sˣ, with a minus on the sites of `mask`.
double transverse(const Drawn& drawn, unsigned mask) {
  Dense::Matrix sum = 0 * drawn.dense.h;
  for (Site site = 0; site < drawn.lattice.sites(); ++site) {
    sum += (((mask >> site) & 1) != 0 ? -1 : 1) * drawn.dense.on("Sx", site);
  }
  return drawn.dense.susceptibility(sum);
}

void check_exact(const Drawn& drawn, const TermModel& model, const Settings& settings) {
  const Dense& dense = drawn.dense;
  const Site sites = drawn.lattice.sites();
  const Result result = exact(drawn.lattice, model, settings);
  check_agrees(result, "energy", dense.mean(dense.h) / sites, 0);
  const ExactSolver<> solver(drawn.lattice, model, settings);
  const double tau = 0.3 * settings.beta;
  const Eigen::MatrixXd values =
      drawn.fermionic ? solver.green_function(std::array{tau})[0] : solver.pair_correlation();
  unsigned odd = 0;
  for (Site site = 0; site < sites; ++site) {
    odd |= drawn.lattice.side(site) << site;
    CHECK(solver.local_density()[site] == Approx(dense.mean(dense.on("n", site))).margin(1e-9));
    const double expected = drawn.fermionic
                                ? dense.correlation(dense.on("c", site), dense.on("c+", 1), tau)
                                : dense.correlation(dense.on("S+", site), dense.on("S-", 1));
    CHECK(values(site, 1) == Approx(expected).margin(1e-9));
  }
  const auto check = [&](const std::string& order, unsigned first, unsigned last) {
    const std::string name = "transverse_" + order + "_susceptibility";
    if (!result.contains(name)) return;
    double largest = 0;
    for (unsigned mask = first; mask <= last; ++mask)
      largest = std::max(largest, transverse(drawn, mask));
    CHECK(result[name].mean.value() == Approx(largest).epsilon(1e-6));
  };
  check("uniform", 0, 0);
  check("staggered", odd, odd);
  check("peak", 0, (1U << (sites - 1)) - 1);
}

// Returns a word for the cause.
std::string check_refusal(const Drawn& drawn, const TermModel& model, const std::string& message) {
  CAPTURE(message);
  const auto says = [&](const char* words) { return message.find(words) != std::string::npos; };
  if (says("complex amplitude")) {  // fields along x and y
    CHECK(drawn.dense.h.imag().norm() > 0);
    return "complex";
  }
  if (says("below 2t")) {
    CHECK(drawn.too_weak);
    return "repulsion";
  }
  if (says("neither 0 nor staggered")) {
    CHECK(
        sampling_plan(drawn.lattice, model, {.beta = 1, .method = Method::clusters}).sign_problem);
    return "filling";
  }
  if (says("parts have opposite signs")) {
    CHECK_THAT(drawn.text, Contains("1 X"));
    return "parts";
  }
  CHECK(says("the terms have a sign problem"));
  CHECK_FALSE(has_phases(drawn.dense.h, drawn.lattice.sites()));
  return says("frustrated") ? "cycle" : "axes";
}

std::map<std::string, int> check_seeds(std::uint64_t first, std::uint64_t count,
                                       std::uint64_t sweeps) {
  std::map<std::string, int> outcomes;
  for (std::uint64_t seed = first; seed < first + count; ++seed) {
    Drawn drawn(seed);
    CAPTURE(seed, drawn.text, drawn.lattice.links().size());
    const Settings settings{.beta = 0.5 + drawn.random.uniform(), .seed = seed};
    drawn.dense.solve(settings.beta);
    TermModel model = spins({});
    try {
      model = TermModel(drawn.sum, drawn.fermionic);
      check_exact(drawn, model, settings);
      const SamplingPlan plan = sampling_plan(drawn.lattice, model, settings);
      CHECK_FALSE(plan.sign_problem);
    } catch (const InputError& error) {
      ++outcomes[check_refusal(drawn, model, error.what())];
      continue;
    }
    const Effort effort{.sweeps = sweeps, .precision = 0.15};
    const Result result = check_against_exact(drawn.lattice, model, settings, effort);
    const bool pairs = !drawn.fermionic && result.contains("compressibility");
    if (pairs) check_against_exact(drawn.lattice, model, settings, effort, PairTimeCorrelation(2));
    ++outcomes[drawn.fermionic ? "fermions" : pairs ? "bosons" : "spins"];
  }
  return outcomes;
}

TEST_CASE("Random terms run as they were written, or are refused for a true cause", "[slow]") {
  std::map<std::string, int> outcomes = check_seeds(0, 120, 4000);
  for (const char* kind :
       {"fermions", "bosons", "spins", "repulsion", "filling", "cycle", "axes"}) {
    CAPTURE(kind);
    CHECK(outcomes[kind] >= 2);
  }
}

// Some of these have weak hops in a strong field, which rarely go round a triangle.
TEST_CASE("Many more random terms", "[long]") {
  CHECK(check_seeds(120, 400, 40'000).at("spins") > 40);
}

}  // namespace random_terms_test
