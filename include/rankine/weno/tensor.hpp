#pragma once

// Tensor-product WENO-AO(5,3) on a uniform grid in D dimensions (Huang, Arbogast and Tian 2023).
// Data are the 5^D cell averages about the target cell, first axis fastest. The small stencils are
// the 2^D corner blocks of 3^D cells and the central one.

#include "rankine/weno/tensor/indicators.hpp"
#include "rankine/weno/tensor/values.hpp"
#include "rankine/weno/tensor/weights.hpp"
