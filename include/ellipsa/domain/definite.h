#pragma once

#include "ellipsa/domain/matrix.h"

namespace ellipsa::domain {

/// Whether a matrix is symmetric and positive semidefinite, decided exactly. The numbers grow with its size.
bool is_semidefinite(Matrix m);

/// A lower triangular L with a positive diagonal and M - L L' >= 0, which shows that M is positive definite.
/// Nothing if M is not symmetric, not definite, or within 2^-200 of singular once its diagonal is scaled to one.
std::optional<Matrix> factor_below(const Matrix& m);

/// A bound from above on c x over x' L L' x <= 1, for a row c and a factor L as above.
Real support(const Matrix& factor, const Matrix& direction);

}  // namespace ellipsa::domain
