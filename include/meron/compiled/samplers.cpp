// Part of the library meron::compiled: the methods, and the chain that runs them.
#ifndef MERON_COMPILED
#define MERON_COMPILED
#endif

#include "meron/merons/conditions_inl.hpp"
#include "meron/samplers/chain_inl.hpp"
#include "meron/samplers/renyi_entropy_inl.hpp"
