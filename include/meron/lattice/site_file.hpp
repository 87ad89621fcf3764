/// @file
/// Files with one value per site, such as μ, held against the lattice that they are for.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "meron/lattice/graph.hpp"
#include "meron/support/compiled.hpp"
#include "meron/support/text_rows.hpp"

namespace meron {

enum class SiteFormat : std::uint8_t {
  automatic,   ///< `values` if their number fits, with a warning if the layout suggests otherwise.
  values,      ///< In the order of the sites, however the lines are broken.
  transposed,  ///< A grid with the last axis fastest: in two dimensions, a line for each x.
  pairs,       ///< Lines `site value`. A site that is not listed has 0.
};

struct SiteFileOptions {
  SiteFormat format = SiteFormat::automatic;
  /// The number of the first site, 0 or 1. A file that lists every site shows it by itself.
  int first_site = 0;
  std::vector<std::string>
      labels{};  ///< By which the file may name the sites; see LabelledLinkFile.
};

struct SiteFile {
  std::vector<double> values{};  ///< One per site.
  /// Where the file has two readings: which was taken, and how to choose the other.
  std::vector<std::string> warnings{};
};

/// The values in the text of a file; see read_site_file. `name` stands for it in messages.
MERON_INLINE SiteFile parse_site_file(std::string_view text, std::string_view name,
                                      const Graph& lattice, const SiteFileOptions& options = {});

/// One value for each site of `lattice` from a text file: the values in order, as a list or a grid,
/// or a table with the column `mu` or `value`, and optionally `site` or `x`, `y`, `z`.
/// @throws InputError, which names the line.
MERON_INLINE SiteFile read_site_file(const std::string& path, const Graph& lattice,
                                     const SiteFileOptions& options = {});

}  // namespace meron

#ifndef MERON_COMPILED
#include "meron/lattice/site_file_inl.hpp"
#endif
