/// @file
/// Any graph from a list of links, in code or in a file.
#pragma once

#include <cstddef>
#include <cstdio>
#include <string>
#include <utility>
#include <vector>

#include "meron/lattice/lattice.hpp"
#include "meron/lattice/link_file.hpp"

namespace meron {

/// The graph of `links`, such as `{{0, 1}, {1, 2, 0.5}}`. By default the highest site that a link
/// names is the last. A site in no link is isolated, and a link that is listed twice counts twice.
/// @throws InputError for a bad link.
inline Lattice<> from_links(std::vector<Link> links, std::size_t sites = 0) {
  if (sites == 0) sites = detail::sites_named_by(links);
  return Lattice<>(GraphDescription{.sites = sites, .links = std::move(links)});
}

/// The lattice of read_link_file, whose warnings go to standard error.
inline Lattice<> read_links(const std::string& path) {
  const LinkFile file = read_link_file(path);
  for (const std::string& warning : file.warnings) {
    static_cast<void>(
        std::fputs(detail::concat("meron: warning: ", warning, "\n").c_str(), stderr));
  }
  return file.lattice;
}

}  // namespace meron
