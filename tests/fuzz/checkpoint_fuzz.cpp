// libFuzzer: any bytes as a file of a checkpoint, or as a message between ranks, are loaded or
// refused with an InputError. The files of tests/data/format1 are good seeds.

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include "meron/lattice/hypercubic.hpp"
#include "meron/run/checkpoint_file.hpp"
#include "meron/run/task.hpp"
#include "meron/simulator.hpp"

namespace checkpoint_fuzz {
using namespace meron;
using detail::CheckpointFile;

template <class Action>
bool accepts(Action action) {
  try {
    action();
    return true;
  } catch (const InputError&) {
    return false;
  }
}

template <class Model>
std::unique_ptr<detail::Chain> chain_of(const Lattice<2>& lattice, const Model& model,
                                        Settings settings) {
  settings.defaults = Defaults::release_1_0;
  return Samplers<>::plan(detail::request_of(lattice, model, settings))->start(0);
}

// The chains of the seeds: worm, bridge and bond set. They are built once, for speed.
const auto& chains() {
  static const std::array all{
      chain_of(hypercubic<2>({4, 2}, {.boundary = {Boundary::periodic, Boundary::open}}),
               Hubbard{.U = -2, .mu = 1}, {.beta = 1.9}),
      chain_of(hypercubic<2>({4, 1}), Hubbard{.mu = 0.5}, {.beta = 1, .time_steps = 4}),
      chain_of(hypercubic<2>({4, 1}), Spinless{.V = 3}, {.beta = 1})};
  return all;
}

// What has been loaded is saved to bytes that load again, to the same.
void require_round_trip(detail::Chain& chain) {
  const std::string bytes = detail::saved(chain);
  detail::restore(chain, bytes);
  if (detail::saved(chain) != bytes) std::abort();
}

void load_chain(const detail::SavedChain& saved) {
  for (const auto& chain : chains()) {
    Binning bins(chain->bins().channels());
    if (accepts([&] { detail::restore(bins, saved.bins); })) {
      static_cast<void>(to_string(analyse(chain->report(), {&bins, 1})["energy"]));
      bins.add(std::vector<double>(bins.channels()));
    }
    if (accepts([&] { detail::restore(*chain, saved.state); })) require_round_trip(*chain);
  }
}

void load_file(const std::string& bytes, const std::string& name) {
  std::vector<detail::Identity> index;
  if (accepts([&] { CheckpointFile::read(bytes, name, name, index); })) {
    for (const auto& point : index) static_cast<void>(point.difference({index.front()}));
  }
  detail::SavedChain chain;
  if (accepts([&] { CheckpointFile::read(bytes, name, name, chain); })) load_chain(chain);
}

}  // namespace checkpoint_fuzz

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace checkpoint_fuzz;
  std::string bytes(data, data + size);
  detail::Message message;
  accepts([&] { detail::restore(message, bytes); });
  load_file(bytes, "index");
  if (size < CheckpointFile::magic.size() + CheckpointFile::seal_size) return 0;

  // No search finds the right seal and name, so they are supplied.
  bytes.resize(size - CheckpointFile::seal_size);
  Archive head(bytes.substr(CheckpointFile::magic.size()));
  std::uint32_t format = 0;
  std::string name;
  accepts([&] { head(format, name); });
  load_file(bytes + CheckpointFile::seal(bytes), name);
  return 0;
}
