#include "meron/lattice/link_file.hpp"

#include <algorithm>
#include <string>
#include <vector>

#include "meron/lattice/summary.hpp"
#include "support/catch.hpp"

namespace link_file_test {

using meron::LinkFormat;

meron::LinkFile parse(const std::string& text, const meron::LinkFileOptions& options = {}) {
  return meron::parse_link_file(text, "f.txt", options);
}

// The sorted links, as "0-1:0.5 1-2:1".
std::string links_of(const meron::LinkFile& file) {
  std::vector<std::string> links;
  for (const meron::Link& link : file.lattice.links()) {
    links.push_back(meron::input::concat(std::min(link.a, link.b), "-", std::max(link.a, link.b),
                                         ":", link.sign * link.coupling));
  }
  std::ranges::sort(links);
  std::string text;
  for (const std::string& link : links) text += (text.empty() ? "" : " ") + link;
  return text;
}

constexpr const char* chain = "0-1:0.5 1-2:2";
constexpr const char* ring = "0-1:1 0-3:1 1-2:1 2-3:1";

TEST_CASE("links are read without a warning as other programs write them") {
  for (const char* text : {
           "0 1 5.0d-1\n1 2 2.0D+00",
           "i,j,t\n0,1,0.5\n1,2,2",
           "a,b,J,Remarks\n0,1,0.5,weak link\n1,2,2,",
           "label,a,b,J\nweak,0,1,0.5\nstrong,1,2,2",
           "A chain\nlabel,a,b,J\nx bond,0,1,0.5\n2nd bond of 2,1,2,2",
           "a,b,J,label\n0,1,0.5,a very weak link\n1,2,2,\"strong; very, very\"",
           "label\ta\tb\tJ\nbond 1\t0\t1\t0.5\nbond 2\t1\t2\t2",
           "\"label\" \"a\" \"b\" \"J\"\n\"x bond\" 0 1 0.5\n\"y\" 1 2 2",
           "A title,,,,\nlabel,a,b,J,\nx bond,0,1,0.5,\ny,1,2,2,",
           "source,target,weight\nCu 1,O 1,0.5\nO 1,2a,2",
           ",u,v,w\nu,0,0.5,0\nv,0.5,0,2\nw,0,2,0",
           "J i j\n0.5 0 1\n2 1 2",
           "i j J\n0 1 0.5\n1 2 2",
           "bond,i,j,weight\n7,0,1,0.5\n8,1,2,2",
           "s t weight\n0 1 0.5\n1 2 2",
           "left right J\n0 1 0.5\n1 2 2",
           "My chain, 3 sites\nSite 1,Site 2,J (meV)\n0,1,0.5\n1,2,2",
           ",source,target,weight\n0,0,1,0.5\n1,1,2,2.0",
           "\tsource\ttarget\tweight\n0\t0\t1\t0.5\n1\t1\t2\t2.0",
           "Unnamed: 0,source,target,weight\n0,0,1,0.5\n1,1,2,2.0",
           ",0,1,2\n0,0,1,0.5\n1,1,2,2.0",
           "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,1,0.5\n\"2\",1,2,2",
           "\"from\" \"to\" \"weight\"\n\"1\" 0 1 0.5\n\"2\" 1 2 2",
           "sep=;\n0;1;0.5\n1;2;2",
           "# i j J\n0 1 0.5\n1 2 2",
           "0 1 {'weight': 0.5}\n1,2,{'label': '#a', 'weight': np.float64(2.0)}  # two",
           "%%MatrixMarket matrix coordinate real symmetric\n%\n3 3 2\n2 1 0.5\n3 2 2",
           "%%MatrixMarket matrix coordinate real general\n3 3 4\n2 1 .5\n1 2 .5\n3 2 2\n2 3 2",
           "%%MatrixMarket matrix array real symmetric\n3 3\n0\n0.5\n0\n0\n2\n0",
       }) {
    CAPTURE(text);
    const meron::LinkFile file = parse(text);
    CHECK(links_of(file) == chain);
    CHECK(file.warnings.empty());
  }
  CHECK(links_of(parse("1 2 0.5\n2 3 2", {.first_site = 1})) == chain);
  CHECK(parse("0 1 1\n1 2 2\n2 3 1\n3 0 2").warnings.empty());
  CHECK(parse("0 1 1 1 0\n1 0 1 1 1").warnings.empty());
}

TEST_CASE("named columns give signs, types and crossings in any order") {
  const meron::LinkFile file = parse("type,crossing_y,to,sign,from\n3,1,1,-1,0");
  const meron::Link link = file.lattice.links()[0];
  CHECK((link.type == 3 && link.sign == -1 && link.crossing[0] == 0 && link.crossing[1] == 1));
  CHECK(parse("0 1 {'type': 2}").lattice.links()[0].type == 2);
  CHECK(meron::summary_of(parse("sites 5\na b J sign type\n0 1 .5 -1 0\n1 2 2 1 1").lattice) ==
        "5 sites, 2 links, 3 pieces, degrees 0 to 2, couplings 0.5 to 2, 1 with sign -1, types 0 "
        "to 1");
}

TEST_CASE("a file of links with two readings warns, and the format chooses") {
  struct Case {
    const char* text;
    const char* remedy;
    LinkFormat format;
  };
  for (const auto& [text, remedy, format] : {
           Case{"0 1 0 1\n1 0 1 0\n0 1 0 1\n1 0 1 0", "= matrix", LinkFormat::matrix},
           Case{"0 1 3\n1 0 2\n2 1 3\n3 0 2", "= neighbours", LinkFormat::neighbours},
           Case{"1 3\n2 0\n3 1\n0 2", "= neighbours", LinkFormat::neighbours},
           Case{"0 1 1\n1 0 1\n1 2 1\n2 1 1\n2 3 1\n3 2 1\n3 0 1\n0 3 1", "= both-directions",
                LinkFormat::both_directions},
       }) {
    CAPTURE(text);
    CHECK_THAT(parse(text).warnings.at(0), Contains("f.txt") && Contains(remedy));
    CHECK(links_of(parse(text, {format})) == ring);
    CHECK(parse(text, {format}).warnings.empty());
  }
  const auto warns = [](const char* text, const char* words) {
    CAPTURE(text);
    CHECK_THAT(parse(text).warnings.at(0), Contains("f.txt") && Contains(words));
  };
  warns("3 2\n0 1\n1 2", "sites 3");
  warns("0,1\n0,1\n1,2", "pandas");
  warns("0,1,2\n0,2,1.0\n1,3,1.0", "pandas");
  warns("1 0 1\n2 1 2\n3 2 3\n4 3 0", "index");
  warns("# i j type\n0 1 1\n1 2 2", "remove the #");
  warns("0 1\n1 2\n2 1", "link 1 - 2 is listed more than once");
  warns("0,1,0.5\n1,2,", "line 2");
  warns("0\t1\t0.5\n1\t\t2", "empty cell");
  warns("0 1 {'Jz': 2}", "'Jz'");
  warns("label,a,b\nx,0,1\ny,1,2\nTotal,1,3", "if it is a total");
  warns("count,i,j\n5,0,1", "'count'");
  warns("0 .5 0\n.5 0 2\n0 2 0", "was read as an adjacency matrix");
  CHECK(links_of(parse("0 .5 0\n.5 0 2\n0 2 0")) == chain);
  CHECK(links_of(parse("4 4\n0 1\n1 2\n2 3\n3 0")) == ring);
  CHECK(links_of(parse("0 1 3\n1 2\n2 3\n3", {LinkFormat::neighbours})) == ring);
  CHECK(parse("3 2\n0 1\n1 2", {LinkFormat::list}).warnings.empty());
}

TEST_CASE("a table that is no graph is refused") {
  const auto refused = [](const char* text, const char* words, LinkFormat format = {}) {
    CAPTURE(text);
    CHECK_THROWS_WITH(parse(text, {format}), Contains("f.txt") && Contains(words));
  };
  refused("1 2\n2 3", "first-site = 1");
  refused("a b weight J\n0 1 1 2", "the same as another");
  refused("a b\nb c", "such as 'source target'");
  refused("Cu O\nO Fe", "such as 'source target'");
  refused("a,b\n0,1\n1,2O", "'2O'");
  refused("source,target\nCu,O\nO,7", "line 3: site = '7' is a number");
  refused("source,target,J\nCu 1,O 1,", "coupling is empty");
  refused("a b type\n0 1 256", "from 0 to 255");
  refused("a,b,J\n0,,1", "empty");
  refused("0 1 2 {'weight': 1}", "earlier entry");
  refused("0 1\n2 0", "make them equal", LinkFormat::matrix);
  refused("1 1\n1 0", "to itself", LinkFormat::matrix);
  refused("%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1", "announces 2");
  refused("%%MatrixMarket matrix coordinate complex hermitian\n2 2 1\n2 1 1 1", "real");
}

}  // namespace link_file_test
