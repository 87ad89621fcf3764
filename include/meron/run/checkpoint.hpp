/// @file
/// The checkpoint folder: an index of its points, and a file for each chain.
#pragma once

#include <sys/file.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "meron/run/checkpoint_file.hpp"
#include "meron/run/files.hpp"
#include "meron/run/identity.hpp"
#include "meron/run/lock_file.hpp"

namespace meron {

/// Whether a checkpoint folder uses this name for a file of its own.
inline bool is_checkpoint_file_name(std::string_view name) {
  return name == "index" || name == "lock" || name.ends_with(".chain");
}

namespace detail {

class Checkpoint {
 public:
  /// Creates and locks the folder. The lock ends with the process, however that ends.
  /// @throws InputError
  explicit Checkpoint(const std::filesystem::path& folder, int (*lock)(int, int) = ::flock)
      : folder_(created(folder)), lock_(folder / "lock") {
    if (lock_.descriptor() < 0) refuse_folder(folder, last_error());
    // File systems without locks have many ways to say so, and only these two mean "taken".
    if (lock(lock_.descriptor(), LOCK_EX | LOCK_NB) != 0 &&
        (errno == EWOULDBLOCK || errno == EACCES)) {
      refuse("checkpoint = '", folder.string(),
             "' is in use by another process; wait for it to end, or use another folder");
    }
  }

  /// The points that the folder holds.
  /// @throws InputError
  [[nodiscard]] std::vector<Identity> index() const {
    std::vector<Identity> held;
    if (!load("index", held) && !files_ending_in(".chain").empty()) {
      refuse("the checkpoint file ", (folder_ / "index").string(),
             " is missing; restore it, or use another folder");
    }
    return held;
  }

  /// The points that a run would have at a size; none if that is unknown.
  using PointsOfSize = std::function<std::vector<Identity>(const std::vector<int>&)>;

  /// Enters the points of a run in the index. They may be some of those there, all and more, or
  /// further sizes of the same study; anything else is another run.
  /// @throws InputError
  void claim(const std::vector<Identity>& points, const PointsOfSize& of_size = {}) const {
    std::vector<Identity> held = index();
    if (first_not_in(points, held) == nullptr) return;
    std::set<std::uint64_t> keys;
    for (const Identity& point : held) keys.insert(point.key());
    std::vector<Identity> added = points;
    std::erase_if(added, [&](const Identity& point) { return keys.contains(point.key()); });
    if (const Identity* foreign = first_not_in(held, points)) {
      const std::optional<std::string> other = of_size ? other_study(held, added, of_size) : "";
      if (other) {
        refuse("checkpoint = '", folder_.string(), "' holds a run with other parameters (",
               other->empty() ? foreign->difference(points) : *other,
               "); give the same ones, or use another folder");
      }
    }
    held.insert(held.end(), added.begin(), added.end());
    save("index", held);
  }

  /// Deletes what a killed process was writing.
  void remove_partial_files() const {
    for (const auto& path : files_ending_in(partial_suffix)) {
      const std::string name = path.filename().string();
      std::error_code ignored;
      if (name.starts_with("index.") || name.find(".chain.") != std::string::npos) {
        std::filesystem::remove(path, ignored);
      }
    }
  }

  /// @throws std::runtime_error, and the old file stays.
  template <class Data>
  void save(const std::string& name, Data& data) const {
    write_file(folder_ / name, CheckpointFile::bytes_of(name, data));
  }

  /// False if there is no such file.
  /// @throws InputError if it is damaged.
  template <class Data>
  bool load(const std::string& name, Data& data) const {
    const std::string path = (folder_ / name).string();
    const std::optional<std::string> bytes = read(path);
    if (bytes) CheckpointFile::read(*bytes, path, name, data);
    return bytes.has_value();
  }

  [[nodiscard]] std::vector<std::filesystem::path> files_ending_in(std::string_view suffix) const {
    std::vector<std::filesystem::path> paths;
    for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
      if (entry.path().string().ends_with(suffix)) paths.push_back(entry.path());
    }
    return paths;
  }

 private:
  /// Nothing if the `added` points all have new sizes, and the run would match the folder at one of
  /// the old ones. Otherwise the difference at an old size, or empty text if there is none to show.
  static std::optional<std::string> other_study(const std::vector<Identity>& held,
                                                const std::vector<Identity>& added,
                                                const PointsOfSize& of_size) {
    std::map<std::vector<int>, std::vector<Identity>> by_size;
    for (const Identity& point : held) by_size[point.size()].push_back(point);
    std::string difference;
    for (const auto& [size, there] : by_size) {
      // A further size has grown or shrunk; 2x4 after 4x2 is another shape.
      const auto is_further = [&by_size, &old = size](const Identity& point) {
        const std::vector<int> own = point.size();
        return !by_size.contains(own) && (std::ranges::equal(own, old, std::less_equal{}) ||
                                          std::ranges::equal(own, old, std::greater_equal{}));
      };
      if (!std::ranges::all_of(added, is_further)) continue;
      const std::vector<Identity> here = of_size(size);
      if (here.empty()) continue;
      const Identity* foreign = first_not_in(there, here);
      if (foreign == nullptr || first_not_in(here, there) == nullptr) return std::nullopt;
      difference = foreign->difference(here);
    }
    return difference;
  }

  [[noreturn]] static void refuse_folder(const std::filesystem::path& folder,
                                         const std::string& reason) {
    refuse("checkpoint = '", folder.string(), "' cannot be written (", reason,
           "); name a folder that is yours");
  }

  static std::filesystem::path created(const std::filesystem::path& folder) {
    std::error_code error;
    std::filesystem::create_directories(folder, error);
    if (error) refuse_folder(folder, error.message());
    if (::access(folder.c_str(), W_OK) != 0) refuse_folder(folder, last_error());
    return folder;
  }

  static std::optional<std::string> read(const std::string& path) {
    const FileDescriptor file(path, O_RDONLY);
    if (!file.is_open() && errno == ENOENT) return std::nullopt;
    std::string bytes;
    std::array<char, 16384> block{};
    for (;;) {
      const auto count = file.is_open() ? ::read(file.get(), block.data(), block.size()) : -1;
      if (count == 0) return bytes;
      if (count > 0) {
        bytes.append(block.data(), static_cast<std::size_t>(count));
      } else if (errno != EINTR) {
        refuse("the checkpoint file ", path, " cannot be read (", last_error(), "); restore it");
      }
    }
  }

  std::filesystem::path folder_;
  LockFile lock_;
};

}  // namespace detail
}  // namespace meron
