#include <cstdint>

#include "samplers/reference_rows.hpp"

namespace heisenberg_test {
using namespace meron;

TEST_CASE("Loops and worms reproduce the exact Heisenberg table", "[slow]") {
  for (const Reference& row : exact_references("heisenberg")) {
    check_row(row, row.heisenberg(), row.settings(), 20'000);
  }
}

TEST_CASE("Loops and worms reproduce published Heisenberg values", "[slow]") {
  for (const Reference& row : large_references("heisenberg")) {
    const Result result =
        check_row(row, row.heisenberg(), row.settings(), row.size[0] == 4 ? 20'000 : 2000);
    CHECK(result["energy"].error < 1e-3);
  }
}

}  // namespace heisenberg_test
