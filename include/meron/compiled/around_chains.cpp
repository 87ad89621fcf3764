// Part of the library meron::compiled: what runs before, between and after the sweeps.
#ifndef MERON_COMPILED
#define MERON_COMPILED
#endif

#include "meron/bonds/bond_set_inl.hpp"
#include "meron/description/description_inl.hpp"
#include "meron/description/site_energies_inl.hpp"
#include "meron/lattice/graph_inl.hpp"
#include "meron/lattice/hypercubic_inl.hpp"
#include "meron/lattice/link_file_inl.hpp"
#include "meron/lattice/site_file_inl.hpp"
#include "meron/run/fixed_density_inl.hpp"
#include "meron/statistics/analyse_inl.hpp"
#include "meron/statistics/result_inl.hpp"
#if __has_include(<unistd.h>)
#include "meron/run/scan_inl.hpp"
#endif
