/// @file
/// The bytes of one file of a checkpoint.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "meron/run/checksum.hpp"
#include "meron/support/archive.hpp"

namespace meron::detail {

/// A file holds `magic`, the format (4 bytes), its name, its data and a seal.
struct CheckpointFile {
  static constexpr std::string_view magic = "meronchk";
  static constexpr std::uint32_t format = 1;
  static constexpr std::size_t seal_size = 8;

  static std::string seal(std::string_view bytes) {
    std::uint64_t sum = checksum(bytes);
    return saved(sum);
  }

  template <class Data>
  static std::string bytes_of(std::string name, Data& data) {
    Archive archive;
    std::uint32_t version = format;
    archive(version, name, data);
    std::string bytes = std::string(magic) + archive.bytes();
    bytes += seal(bytes);
    return bytes;
  }

  /// `path` is for the messages.
  /// @throws InputError if the bytes are not those of a whole file called `name`.
  template <class Data>
  static void read(std::string_view bytes, std::string_view path, std::string_view name,
                   Data& data) {
    const auto require_whole = [&](bool whole, const char* symptom) {
      if (whole) return;
      refuse("the checkpoint file ", path, " is damaged (", symptom, "); restore it, or ",
             name == "index" ? "use another folder" : "delete it to run that chain again");
    };
    require_whole(
        bytes.size() >= magic.size() + sizeof(format) + seal_size && bytes.starts_with(magic),
        "it does not start like one");
    const std::string_view sealed = bytes.substr(0, bytes.size() - seal_size);
    require_whole(bytes.ends_with(seal(sealed)), "its checksum is wrong");
    Archive archive{std::string(sealed.substr(magic.size()))};
    const auto load = [&](auto& part) {
      try {
        archive(part);
      } catch (const InputError&) {
        require_whole(false, "its content does not add up");
      }
    };
    std::uint32_t version = 0;
    load(version);
    if (version != format) {
      refuse("the checkpoint file ", path, " has format ", version, ", but this version reads ",
             format, "; use the version that wrote it");
    }
    std::string own_name;
    load(own_name);
    require_whole(own_name == name, "it is a copy of another");
    load(data);
    require_whole(archive.remaining() == 0, "it is too long");
  }
};

}  // namespace meron::detail
