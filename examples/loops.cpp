// Prints the loops of one configuration of a ring as CSV, for plot/draw_loops.py.
#include <iostream>
#include <meron/meron.hpp>
#include <sstream>
#include <vector>

// A visitor for walk_loop, which writes one row for each straight piece of a loop.
struct LoopWriter {
  const meron::Worldlines& lines;
  std::vector<bool>& seen;
  std::ostream& out;
  meron::VertexId loop;
  int sign;

  void write(const char* piece, meron::Site from, meron::Site to, meron::Tick start,
             meron::Tick end) const {
    const double tick = lines.time().tick_length();
    out << loop << ',' << sign << ',' << piece << ',' << from << ',' << to << ',' << start * tick
        << ',' << end * tick << '\n';
  }
  void corner(const char* piece, const meron::Vertex& bond) const {
    write(piece, bond.site[0], bond.site[1], bond.tick, bond.tick);
  }

  void boundary(meron::Site site, unsigned /*side*/) const { seen[site] = true; }
  void lower(meron::VertexId bond) const { corner("lower", lines[bond]); }
  void upper(meron::VertexId bond) const {
    seen[bond] = true;
    corner("upper", lines[bond]);
  }
  void stretch(meron::VertexId id, unsigned side) const {
    const meron::Site site = lines[id].site[side];
    write("stretch", site, site, lines[id].tick, lines.end_tick(id, side));
  }
};

// Writes all loops, and returns the number of merons among them.
int write_loops(const meron::Worldlines& lines, std::ostream& out) {
  const meron::LoopPoints points(lines);
  std::vector<meron::SlicePoint> slice;
  std::vector<bool> seen(lines.id_bound());
  int merons = 0;
  for (meron::VertexId start = 0; start < lines.id_bound(); ++start) {
    if (seen[start] || !lines.in_use(start)) continue;
    meron::LoopTally tally(lines, points, slice);
    meron::walk_loop(lines, start, tally);
    const int sign = tally.sum().sign();
    merons += sign < 0 ? 1 : 0;
    meron::walk_loop(lines, start, LoopWriter{lines, seen, out, start, sign});
  }
  return merons;
}

int main() {
  meron::Simulator simulator(meron::hypercubic<1>({8}), meron::Hubbard{.U = -2}, {.beta = 1.5});
  for (int attempt = 0; attempt < 1000; ++attempt) {
    simulator.run({.sweeps = 1});
    std::ostringstream rows;
    if (write_loops(simulator.worldlines(), rows) > 0) {
      std::cout << "loop,sign,piece,from_site,to_site,from_time,to_time\n" << rows.str();
      return 0;
    }
  }
  std::cerr << "no configuration had a meron\n";
  return 1;
}
