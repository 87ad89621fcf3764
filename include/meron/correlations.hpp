/// @file
/// The estimators of correlations and structure factors.
#pragma once

#include "meron/estimators/catalogue.hpp"
#include "meron/estimators/correlations.hpp"
#include "meron/estimators/density_time_correlation.hpp"
#include "meron/estimators/pair_correlation.hpp"
