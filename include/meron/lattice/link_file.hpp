/// @file
/// Files of links as people and other programs write them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "meron/lattice/lattice.hpp"
#include "meron/support/compiled.hpp"
#include "meron/support/text_rows.hpp"

namespace meron {

enum class LinkFormat : std::uint8_t {
  automatic,        ///< A list if it can be one, with a warning if the file fits another form too.
  list,             ///< One link per line. A link that is listed twice counts twice.
  both_directions,  ///< The same, but a → b and b → a are one link.
  matrix,           ///< A square matrix of couplings.
  neighbours,       ///< A line per site with its neighbours.
};

struct LinkFileOptions {
  LinkFormat format = LinkFormat::automatic;
  int first_site = 0;  ///< The number of the first site in the file: 0 or 1.
};

struct LinkFile {
  Lattice<> lattice;
  /// Where the file has two readings: which was taken, and how to choose the other.
  std::vector<std::string> warnings{};
};

struct LabelledLinkFile : LinkFile {
  /// Of each site, if the file gives them labels. They are numbered as they first appear.
  std::vector<std::string> labels{};
};

/// The graph in the text of a file of links; see read_link_file. `name` stands for it in messages.
MERON_INLINE LinkFile parse_link_file(std::string_view text, std::string_view name,
                                      const LinkFileOptions& options = {});

/// The same with the labels of the sites.
MERON_INLINE LabelledLinkFile parse_labelled_link_file(std::string_view text, std::string_view name,
                                                       const LinkFileOptions& options = {});

/// The graph of a text file with one Link per line, `a b [coupling [sign [crossing_x ...]]]`, or
/// with named columns in any order, or in Matrix Market or another LinkFormat.
///
/// Blanks, commas or semicolons separate the fields, and # starts a comment. A line `sites N` may
/// come before the links.
/// @throws InputError, which names the line.
MERON_INLINE LinkFile read_link_file(const std::string& path, const LinkFileOptions& options = {});

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/lattice/link_file_inl.hpp"
#endif
