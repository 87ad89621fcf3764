/// @file
/// The switch between headers alone and the library `meron::compiled`.
///
/// With MERON_COMPILED a header `x.hpp` only declares its functions that are marked MERON_INLINE.
/// Their bodies, in `x_inl.hpp`, are compiled once by the files in `meron/compiled/`.
#pragma once

#ifdef MERON_COMPILED
#define MERON_INLINE
#else
#define MERON_INLINE inline
#endif
