#include "meron/statistics/binning.hpp"

#include <array>
#include <vector>

#include "statistics/series.hpp"
#include "support/catch.hpp"

namespace binning_test {
using namespace meron;

std::string saved(Binning bins) {
  Archive archive;
  archive(bins);
  return archive.bytes();
}

TEST_CASE("bins hold the means of consecutive sweeps, in bounded memory") {
  const int sweeps = GENERATE(1, 127, 128, 129, 256, 257, 1000, 40'001);
  const Binning bins = series::chain(sweeps, [](int sweep) { return 1.0 * sweep; });
  CHECK(bins.count() == static_cast<std::uint64_t>(sweeps));
  CHECK(bins.bins() >= std::min<std::size_t>(bins.count(), Binning::capacity / 2));
  CHECK(static_cast<double>(saved(bins).size()) < Binning::bytes(2) + 100);
  double first = 0;
  for (std::size_t bin = 0; bin < bins.bins(); ++bin) {
    const auto size = static_cast<double>(bins.sweeps_in(bin));
    REQUIRE(bins.mean(bin, 1) == first + ((size - 1) / 2));
    first += size;
  }
  CHECK(first == sweeps);
}

TEST_CASE("the scatter of single sweeps equals the plain sum") {
  constexpr std::size_t channels = 11;
  Random random(3);
  Binning bins(channels);
  std::vector<std::array<double, channels>> sweeps(300);
  for (auto& values : sweeps) {
    for (double& value : values) value = random.below(3);
    bins.add(values);
  }
  std::array<double, channels> origin{};
  for (double& value : origin) value = random.uniform();
  for (std::size_t a = 0; a < channels; ++a) {
    for (std::size_t b = 0; b < channels; ++b) {
      if (!Binning::keeps_covariance(a, b)) continue;
      double sum = 0;
      for (const auto& values : sweeps) sum += (values[a] - origin[a]) * (values[b] - origin[b]);
      REQUIRE(bins.scatter(a, b, origin) == Approx(sum).margin(1e-9));
    }
  }
}

TEST_CASE("saving, loading and reading in mid-run change nothing") {
  const auto value = [](int sweep) { return std::sin(sweep); };
  const Binning start = series::chain(337, value);
  Binning bins(2);
  Archive archive(saved(start));
  archive(bins);
  for (int sweep = 337; sweep < 1000; ++sweep) {
    if (sweep % 100 == 0) analyse(series::report_of_x(), {&bins, 1});
    bins.add(std::array<double, 2>{1, value(sweep)});
  }
  CHECK(saved(bins) == saved(series::chain(1000, value)));

  Binning other(3);
  Archive again(saved(start));
  CHECK_THROWS_WITH(again(other), Contains("other observables"));
  CHECK_THROWS_AS(other.add(std::array<double, 2>{}), InputError);
}

TEST_CASE("saved bins that no run could have filled are refused") {
  const auto load = [](std::uint64_t count, std::uint64_t bin_size, std::size_t bins) {
    std::uint64_t channels = 1;
    std::vector<double> shift{1};
    std::vector<double> sums(bins);
    std::vector<double> products(Binning::band + 1);
    Archive out;
    out(channels, count, bin_size, shift, sums, products);
    Binning binning(1);
    Archive in(out.bytes());
    in(binning);
  };
  CHECK_NOTHROW(load(129, 2, 65));
  CHECK_THROWS_AS(load(129, 1, 129), InputError);
  CHECK_THROWS_AS(load(5, std::uint64_t{1} << 63, 1), InputError);
  CHECK_THROWS_AS(load(~std::uint64_t{0}, 2, 0), InputError);
}

TEST_CASE("the count goes past 32 bits") {
  std::uint64_t channels = 1;
  std::uint64_t count = (std::uint64_t{100} << 32) - 1;
  std::uint64_t bin_size = std::uint64_t{1} << 32;
  std::vector<double> shift{1};
  std::vector<double> sums(100);
  std::vector<double> products(Binning::band + 1);
  Archive out;
  out(channels, count, bin_size, shift, sums, products);
  Binning bins(1);
  Archive in(out.bytes());
  in(bins);
  for (int sweep = 0; sweep < 3; ++sweep) bins.add(std::array<double, 1>{5});
  CHECK(bins.count() == count + 3);
  CHECK(bins.sweeps_in(100) == 2);
  CHECK(bins.mean(100, 0) == 5);
}

}  // namespace binning_test
