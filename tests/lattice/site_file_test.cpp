#include "meron/lattice/site_file.hpp"

#include <string>
#include <vector>

#include "meron/lattice/honeycomb.hpp"
#include "meron/lattice/hypercubic.hpp"
#include "support/catch.hpp"

namespace site_file_test {

using meron::SiteFormat;
using Values = std::vector<double>;

meron::SiteFile parse(const std::string& text, const meron::SiteFileOptions& options = {}) {
  return meron::parse_site_file(text, "mu.txt",
                                meron::hypercubic({3, 2}, {{meron::Boundary::open}}), options);
}

TEST_CASE("values per site are read without a warning as other programs write them") {
  for (const char* text : {
           "0.5d0\n1\n2\n3\n4\n5",
           "0.5 1 2 3 4 5",
           "0.5 1 2\n3 4 5",
           "mu\n0.5\n1\n2\n3\n4\n5",
           ",μ (eV)\n0,0.5\n1,1\n2,2\n3,3\n4,4\n5,5",
           "\"\",\"x\"\n\"1\",0.5\n\"2\",1\n\"3\",2\n\"4\",3\n\"5\",4\n\"6\",5",
           ",0,1,2\n0,0.5,1,2\n1,3,4,5",
           "mu,site\n5,5\n0.5,0\n1,1\n2,2\n3,3\n4,4",
           "6 5\n1 0.5\n2 1\n3 2\n4 3\n5 4",
           "y x mu\n0 0 0.5\n1 0 3\n0 1 1\n1 1 4\n0 2 2\n1 2 5",
       }) {
    CAPTURE(text);
    const meron::SiteFile file = parse(text);
    CHECK(file.values == Values{0.5, 1, 2, 3, 4, 5});
    CHECK(file.warnings.empty());
  }
  CHECK(meron::parse_site_file("1 1 2 2\n1 1 2 2", "f", meron::honeycomb({2, 2})).warnings.empty());
}

TEST_CASE("values per site with two readings warn, and the format chooses") {
  const auto check = [](const char* text, const char* remedy, const Values& taken,
                        const meron::SiteFileOptions& options, const Values& chosen) {
    CAPTURE(text);
    CHECK(parse(text).values == taken);
    CHECK_THAT(parse(text).warnings.at(0), Contains("mu.txt") && Contains(remedy));
    CHECK(parse(text, options).values == chosen);
    CHECK(parse(text, options).warnings.empty());
  };
  check("0.5 3\n1 4\n2 5", "transposed", {0.5, 3, 1, 4, 2, 5}, {SiteFormat::transposed},
        {0.5, 1, 2, 3, 4, 5});
  check("0 0.5\n3 7\n4 8", "pairs", {0, 0.5, 3, 7, 4, 8}, {SiteFormat::pairs},
        {0.5, 0, 0, 7, 8, 0});
  check("site mu\n2 7", "1 of the 6", {0, 0, 7, 0, 0, 0}, {SiteFormat::pairs, 1},
        {0, 7, 0, 0, 0, 0});
  CHECK_THAT(parse("6\n1\n2\n3\n4\n5\n6").warnings.at(0), Contains("header"));
  CHECK_THAT(parse("epsilon\n1\n2\n3\n4\n5\n6").warnings.at(0), Contains("-mu n"));
  CHECK_THAT(parse(",mu\n1,1\n0,2\n2,3\n3,4\n4,5\n5,6").warnings.at(0), Contains("not sorted"));
}

TEST_CASE("values follow the labels of the sites, and warn if the lattice has none") {
  const meron::SiteFileOptions options{.labels = {"a", "b 1", "c", "d", "e", "f"}};
  const std::string rows = "f,5\na,0.5\nb 1,1\nc,2\nd,3\ne,4";
  for (const char* header : {"site,mu\n", "label,mu\n", ",mu\n", ",0\n"}) {
    CAPTURE(header);
    CHECK(parse(header + rows, options).values == Values{0.5, 1, 2, 3, 4, 5});
    CHECK(parse(header + rows, options).warnings.empty());
  }
  CHECK_THAT(parse(",mu\n" + rows).warnings.at(0), Contains("no label such as 'f'"));
  CHECK_THROWS_WITH(parse("a 1\nB 2", options), Contains("line 2: 'B' is no site's label"));
}

TEST_CASE("values that do not fit the sites are refused") {
  CHECK_THROWS_WITH(parse("1 2 3"),
                    Contains("mu.txt") && Contains("3 values") && Contains("6 sites"));
  CHECK_THROWS_WITH(parse("site mu\n6 1"), Contains("line 2") && Contains("from 0 to 5"));
  CHECK_THROWS_WITH(parse("site mu\n1 1\n1 2"), Contains("same site as line 2"));
  CHECK_THROWS_WITH(parse("0,5\n1,5\n2,5\n3,5\n4,5\n5,5"), Contains("decimal comma"));
  CHECK_THROWS_WITH(parse("site,mu\n0,\n1,\n2,\n3,\n4,\n5,"),
                    Contains("line 2") && Contains("empty"));
  CHECK_THROWS_WITH(parse("up down\n1 2"), Contains("name one mu"));
}

}  // namespace site_file_test
