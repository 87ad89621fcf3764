#include "meron/estimators/cell_grid.hpp"

#include <complex>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "meron/support/random.hpp"
#include "support/catch.hpp"

namespace cell_grid_test {

TEST_CASE("the transform of a grid is the Fourier sum, whatever the factors of its extents") {
  meron::Random random(1);
  for (const auto& [width, height] : {std::pair{12, 14}, {41, 1}, {2, 43}, {106, 3}, {2026, 1}}) {
    CAPTURE(width, height);
    const meron::detail::CellGrid grid({width, height});
    std::vector<std::complex<double>> values(grid.size());
    for (auto& value : values) value = {random.uniform() - 0.5, random.uniform() - 0.5};
    auto transformed = values;
    grid.transform(std::span(transformed));
    for (int trial = 0; trial < 20; ++trial) {
      const std::size_t point = random.below(static_cast<std::uint32_t>(grid.size()));
      const std::vector<int> k = grid.coordinates(point);
      std::complex<double> sum;
      for (std::size_t cell = 0; cell < grid.size(); ++cell) {
        const std::vector<int> x = grid.coordinates(cell);
        const double turns = (static_cast<double>(k[0] * x[0] % width) / width) +
                             (static_cast<double>(k[1] * x[1] % height) / height);
        sum += values[cell] * std::polar(1.0, -2 * std::numbers::pi * turns);
      }
      REQUIRE(std::abs(transformed[point] - sum) < 1e-11);
    }
  }
}

}  // namespace cell_grid_test
