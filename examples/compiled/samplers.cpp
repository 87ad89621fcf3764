// The samplers, compiled once for all programs that link meron::compiled.
#include "meron/samplers/make_sampler.hpp"

template class meron::Samplers<>;
