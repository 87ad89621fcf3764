#include "meron/support/text_file.hpp"

#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "meron/support/random.hpp"
#include "meron/support/text_rows.hpp"
#include "support/catch.hpp"
#include "support/scratch_file.hpp"

namespace text_file_test {

using meron::detail::decode_text;
using meron::detail::parse_numbers;
using Numbers = std::vector<double>;

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes.push_back(static_cast<char>(big_endian ? unit >> 8 : unit));
    bytes.push_back(static_cast<char>(big_endian ? unit : unit >> 8));
  }
  return bytes;
}

TEST_CASE("a text file reads the same in each encoding and with each line end") {
  const std::string expected = "mu = 1 # μ ≈ 𝜇\nU = 0\n";
  const std::u16string wide = u"mu = 1 # μ ≈ 𝜇\r\nU = 0\r\n";
  const std::string mark = "\xef\xbb\xbf";
  for (const std::string& bytes :
       {expected, mark + expected, std::string("mu = 1 # μ ≈ 𝜇\rU = 0\r"), utf16(wide, false),
        utf16(wide, true), utf16(u"\ufeff" + wide, false), utf16(u"\ufeff" + wide, true)}) {
    CHECK(meron::detail::read_text_file(ScratchFile(bytes).path()) == expected);
  }
  CHECK(meron::detail::read_text_file(ScratchFile("").path()).empty());
  const std::string several_blocks(10'000, 'x');
  CHECK(meron::detail::read_text_file(ScratchFile(several_blocks).path()) == several_blocks);
}

TEST_CASE("a file that is missing, damaged or not text is refused by name") {
  const ScratchFile file("");
  CHECK_THROWS_WITH(meron::detail::read_text_file(file.path() + ".missing"),
                    Contains(".missing cannot be read"));
  CHECK_THROWS_WITH(meron::detail::read_text_file("."), Contains("cannot be read"));
  CHECK_THROWS_WITH(decode_text(utf16(u"\ufeffab", false) + "c", "f"), Contains("f is damaged"));
  CHECK_THROWS_WITH(decode_text(utf16({0xfeff, 0xd800, 0x41}, true), "f"), Contains("damaged"));
  CHECK_THROWS_WITH(decode_text(utf16({0xfeff, 0xdc00, 0xdc00}, true), "f"), Contains("damaged"));
  CHECK_THROWS_WITH(decode_text(utf16({0xfeff, 0, 0x41, 0}, false), "f"), Contains("not text"));
  CHECK_THROWS_WITH(decode_text(std::string("PK\3\4\0\0", 6), "f"), Contains("not text"));
}

TEST_CASE("a number is read whole or refused") {
  CHECK(meron::detail::parse_number(" +1.5e-3 ", "mu") == 1.5e-3);
  CHECK(meron::detail::parse_number("−2", "mu") == -2);
  CHECK(meron::detail::parse_number(".5", "mu") == 0.5);
  CHECK_THROWS_WITH(meron::detail::parse_number("0,5", "mu"),
                    "mu = '0,5' has a decimal comma; write 0.5");
  for (const char* text : {"", "1x", "1 2", "nan", "inf", "1e999", "+-1", "0x10", "1,2,3", "1e-999",
                           ".", "1e", "1d0", "1e99999999999999999999"}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(meron::detail::parse_number(text, "mu"), Contains("is not a finite number"));
  }
}

TEST_CASE("a list of numbers may use any common separator") {
  for (const char* text : {"0.5\n1\n-2\n", "0.5 1\t-2", "0.5,1,-2,\n,,\n", "0.5; 1; -2",
                           "# mu\n\n0.5, 1 # two\n-2", R"("0.5","1","-2")", "0.5\n1,-2"}) {
    CAPTURE(text);
    CHECK(parse_numbers(text, "f") == Numbers{0.5, 1, -2});
  }
  CHECK(parse_numbers("1, 2", "f") == Numbers{1, 2});
  CHECK(meron::read_numbers(ScratchFile(utf16(u"\ufeff1\r\n2\r\n", false)).path()) ==
        Numbers{1, 2});
}

TEST_CASE("a list of numbers names the line that it cannot read") {
  CHECK_THROWS_WITH(parse_numbers("1\n\nx", "f"), Contains("f, line 3: value = 'x'"));
  CHECK_THROWS_WITH(parse_numbers("1\n0,5\n", "f"),
                    Contains("line 2") && Contains("decimal comma"));
  CHECK_THROWS_WITH(parse_numbers("0,5 1,5", "f"), Contains("decimal comma"));
  CHECK_THROWS_WITH(parse_numbers("0,5;1,5", "f"), Contains("decimal comma"));
  CHECK_THROWS_WITH(parse_numbers("1,,2", "f"), Contains("line 1"));
  CHECK_THROWS_WITH(parse_numbers("1\n#DIV/0!", "f"), Contains("line 2"));
  CHECK_THROWS_WITH(parse_numbers("# nothing", "f"), Contains("no numbers"));
}

TEST_CASE("numbers are correctly rounded") {
  using meron::input::number_in;
  CHECK(number_in("9007199254740993") == 0x1p53);  // a tie goes to the even neighbour
  CHECK(number_in("9007199254740993.000000000000000000001") == 0x1p53 + 2);
  CHECK(number_in("2.2250738585072011e-308") == 0x0.fffffffffffffp-1022);
  CHECK(number_in("4.9e-324") == 0x1p-1074);
  CHECK(number_in("0." + std::string(400, '0') + "1e401") == 1);
  CHECK(std::signbit(number_in("-0.").value_or(1)));
  meron::Random random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::uint64_t bits = 0;
    for (int part = 0; part < 4; ++part) bits = (bits << 16) | random.below(1U << 16);
    const auto value = std::bit_cast<double>(bits);
    if (std::isfinite(value)) REQUIRE(number_in(meron::input::concat(value)) == value);
  }
}

TEST_CASE("a message quotes only the start of a text, in whole characters and on one line") {
  CHECK(meron::input::excerpt("a\nb") == "'a?b'");
  CHECK(meron::input::clipped("aμμ", 2) == "aμ...");
}

}  // namespace text_file_test
