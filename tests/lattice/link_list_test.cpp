#include "meron/lattice/link_list.hpp"

#include <string>

#include "lattice/invariants.hpp"
#include "support/scratch_file.hpp"

namespace link_list_test {

using namespace lattice_checks;

meron::Lattice<> parse(const std::string& text) {
  return meron::parse_link_file(text, "links.txt").lattice;
}

TEST_CASE("a list of links may have isolated sites, pieces and double links") {
  const auto lattice = meron::from_links({{0, 1}, {4, 3, 0.5}, {3, 4}});
  check_invariants(lattice);
  CHECK(lattice.sites() == 5);
  CHECK(lattice.neighbours(2).empty());
  CHECK(neighbours_of(lattice, 3) == Sites{4, 4});
  CHECK(meron::from_links({{0, 1}}, 4).sites() == 4);
  CHECK(parse("sites 3").sites() == 3);
  CHECK(parse("sites 5\n1 2").sites() == 5);
  CHECK(parse("0 1 1\n1 0 1").links().size() == 2);
}

TEST_CASE("a file of links reads the same however it is saved") {
  for (const char* bytes :
       {"# a ring\n0 1\n1\t2  0.5\n\n2 3 1 -1  # twisted\n3 0 1 1 0 1",
        "\xef\xbb\xbf"
        "from,to,Coupling,sign,crossing_x,crossing_y\r\n0,1,1,1,0,0\r\n1,2,0.5,1,0,0\r\n"
        "2,3,1,-1,0,0\r\n3,0,1,1,0,1\r\n,,,,,\r\n",
        "sites 4\r0;1\r1; 2; 5e-1\r2;3;1;-1\r3.0;0;1;+1;0;1\r"}) {
    CAPTURE(bytes);
    const auto lattice = meron::read_links(ScratchFile(bytes).path());
    check_invariants(lattice);
    REQUIRE(lattice.links().size() == 4);
    CHECK(neighbours_of(lattice, 0) == Sites{1, 3});
    CHECK(lattice.links()[1].coupling == 0.5);
    CHECK(lattice.links()[2].sign == -1);
    CHECK(lattice.links()[3].crossing[1] == -1);  // it now runs from 0 to 3
  }
}

TEST_CASE("a file of links names the line that cannot be read") {
  const auto check = [](const std::string& line, const std::string& reason) {
    CAPTURE(line);
    CHECK_THROWS_WITH(parse("0 1\n# two\n" + line),
                      Contains("links.txt, line 3: ") && Contains(reason));
  };
  check("2 2", "link 2 - 2 joins a site to itself");
  check("2", "1 field");
  check("1 x", "'x' is not a finite number");
  check("a b", "'a' is not a finite number");
  check("1 -2", "whole number");
  check("1 2.5", "whole number");
  check("1 4294967298", "whole number");
  check("1 2 0,5", "decimal comma");
  check("1;2;0,5", "decimal comma");
  check("1,2,0,5", "decimal comma");
  check("1,2,#DIV/0!", "not a finite number");
  check("1 2 -1", "negative");
  check("1 2 1 1 2", "crossing");
  check("1 2 1 1 0 0 0 0 0 0 0 0 0", "13 fields");
  check("sites 4", "before the links");
  CHECK_THROWS_WITH(parse("sites 2\n0 2"), Contains("line 2") && Contains("from 0 to 1"));
  CHECK_THROWS_WITH(parse("a b length\n0 1 2"), Contains("line 1") && Contains("column 3"));
  CHECK_THROWS_WITH(parse("a,b,coupling\n0,1,2,1"), Contains("line 2") && Contains("4 fields"));
}

TEST_CASE("a file of links that would give another lattice than meant is refused") {
  CHECK_FALSE(parse("0 1\n1 2\n2 0").bipartite());
  CHECK_THROWS_WITH(parse("1 2\n2 3"), Contains("number the sites from 0"));
  CHECK_THROWS_WITH(parse("0 1\n1 0\n1 2\n2 1"), Contains("both directions"));
  CHECK_THROWS_WITH(parse("# nothing"), Contains("no links"));
}

}  // namespace link_list_test
