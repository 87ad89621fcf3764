#include "meron/support/archive.hpp"

#include <array>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "support/catch.hpp"

namespace archive_test {

using meron::Archive;

struct State {
  enum class Colour : std::uint8_t { red, green };

  std::int32_t negative = 0;
  bool flag = false;
  Colour colour = Colour::red;
  std::array<double, 3> reals{};
  std::vector<std::vector<std::uint64_t>> nested{};
  std::string text{};

  void serialize(Archive& archive) { archive(negative, flag, colour, reals, nested, text); }
  bool operator==(const State&) const = default;
};

const State example{-7,
                    true,
                    State::Colour::green,
                    {0.1, std::numeric_limits<double>::denorm_min(), -1e300},
                    {{1, ~std::uint64_t{0}}, {}},
                    "μ"};

std::string bytes_of(State state) {
  Archive archive;
  archive(state);
  return archive.bytes();
}

TEST_CASE("an Archive gives back what it was given") {
  Archive archive(bytes_of(example));
  State state{.nested = {{9}, {9}, {9}}};
  archive(state);
  CHECK(state == example);
  CHECK(archive.remaining() == 0);
}

TEST_CASE("an Archive is little-endian, with each integer at its own width") {
  std::uint16_t small = 0x0102;
  std::int32_t negative = -2;
  double one = 1;
  Archive archive;
  archive(small, negative, one);
  CHECK(archive.bytes() == std::string("\2\1\xfe\xff\xff\xff\0\0\0\0\0\0\xf0\x3f", 14));
}

TEST_CASE("an Archive refuses data that is cut short or claims too long a list") {
  const std::string bytes = bytes_of(example);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    Archive archive(bytes.substr(0, size));
    State state;
    CHECK_THROWS_AS(archive(state), meron::InputError);
  }
  Archive archive(std::string(16, '\x7f'));
  std::vector<double> list;
  CHECK_THROWS_WITH(archive(list), Contains("longer than the data"));
}

}  // namespace archive_test
