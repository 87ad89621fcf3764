/// @file
/// The estimators of correlations, structure factors and the Green function.
#pragma once

#include "meron/estimators/catalogue.hpp"
#include "meron/estimators/correlation_matrix.hpp"
#include "meron/estimators/correlations.hpp"
#include "meron/estimators/green_function.hpp"
#include "meron/estimators/keep_table_bins.hpp"
#include "meron/estimators/order_parameter.hpp"
#include "meron/estimators/pair_correlation.hpp"
#include "meron/estimators/time_correlations.hpp"
