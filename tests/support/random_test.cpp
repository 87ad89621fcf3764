#include "meron/support/random.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <set>
#include <vector>

#include "support/catch.hpp"

namespace random_test {

using meron::Random;

// Pearson's χ² of `draws` values of `cell()` in equally likely cells, in standard deviations.
template <class Cell>
double unevenness(std::size_t cells, int draws, Cell cell) {
  std::vector<double> counts(cells);
  for (int k = 0; k < draws; ++k) ++counts.at(static_cast<std::size_t>(cell()));
  const double expected = draws / static_cast<double>(cells);
  double chi_square = 0;
  for (const double count : counts)
    chi_square += (count - expected) * (count - expected) / expected;
  const auto freedom = static_cast<double>(cells - 1);
  return std::abs(chi_square - freedom) / std::sqrt(2 * freedom);
}

TEST_CASE("Random follows the recurrence of xoshiro256++") {
  std::array<std::uint64_t, 4> state{1, 2, 3, 4};
  meron::Archive saved;
  saved(state);
  meron::Archive loaded(saved.bytes());
  Random random;
  loaded(random);
  CHECK(random.bits() == (std::uint64_t{5} << 23) + 1);
  CHECK(random.bits() == 58720359);  // from the state {7, 0, 2¹⁸ + 2, 6·2⁴⁵}: 7·2²³ + 6·2⁴ + 7
}

TEST_CASE("uniform, coin and below are even") {
  Random random(3);
  CHECK(unevenness(200, 200'000, [&] { return 200 * random.uniform(); }) < 4.5);
  CHECK(unevenness(77, 200'000, [&] { return random.below(77); }) < 4.5);
  CHECK(unevenness(96, 200'000, [&] { return random.below(3U << 30) >> 25; }) < 4.5);
  CHECK(unevenness(64, 100'000, [&] {
          int word = 0;
          for (const int bit : {1, 2, 4, 8, 16, 32}) word += random.coin() ? bit : 0;
          return word;
        }) < 4.5);
  CHECK(random.below(1) == 0);
}

TEST_CASE("exponential has the right body and tail") {
  Random random(4);
  constexpr int draws = 2'000'000;
  constexpr double far = 8;  // beyond the last strip of the ziggurat
  double tail = 0;
  double excess = 0;
  CHECK(unevenness(500, draws, [&] {
          const double x = random.exponential();
          tail += x > far ? 1 : 0;
          excess += std::max(x - far, 0.0);
          return -500 * std::expm1(-x);
        }) < 4.5);
  const double expected = draws * std::exp(-far);
  CHECK(std::abs(tail - expected) < 4.5 * std::sqrt(expected));
  CHECK(std::abs((excess / tail) - 1) < 4.5 / std::sqrt(expected));
}

TEST_CASE("neighbouring seeds and streams are unrelated") {
  std::set<std::uint64_t> words;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    for (std::uint64_t stream = 0; stream < 50; ++stream) {
      Random random(seed, stream);
      for (int k = 0; k < 4; ++k) words.insert(random.bits());
    }
  }
  CHECK(words.size() == 10'000);

  std::uint64_t n = 0;
  const auto joint = [](Random a, Random b) { return (8 * a.below(8)) + b.below(8); };
  CHECK(unevenness(64, 50'000, [&] { return n += 2, joint(Random(n), Random(n + 1)); }) < 4.5);
  CHECK(unevenness(64, 50'000, [&] { return n += 2, joint(Random(1, n), Random(1, n + 1)); }) <
        4.5);
}

TEST_CASE("a saved Random goes on with the same numbers") {
  Random random(5, 6);
  random.exponential();
  meron::Archive saved;
  saved(random);
  meron::Archive loaded(saved.bytes());
  Random copy;
  loaded(copy);
  for (int k = 0; k < 10; ++k) CHECK(copy.exponential() == random.exponential());
}

}  // namespace random_test
