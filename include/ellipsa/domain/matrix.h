#pragma once

#include <gmpxx.h>

#include <initializer_list>
#include <optional>
#include <vector>

#include "ellipsa/domain/interval.h"

namespace ellipsa::domain {

using Rational = mpq_class;

/// The value must be finite.
Rational exact(Real value);
/// A narrow interval that holds the value.
Interval enclose(const Rational& value);

/// A dense matrix of exact rationals.
class Matrix {
 public:
  Matrix() = default;
  Matrix(std::size_t rows, std::size_t columns) : rows_(rows), columns_(columns), entries_(rows * columns) {}
  Matrix(std::initializer_list<std::initializer_list<Rational>> rows);
  static Matrix identity(std::size_t size);

  [[nodiscard]] std::size_t rows() const { return rows_; }
  [[nodiscard]] std::size_t columns() const { return columns_; }
  Rational& operator()(std::size_t row, std::size_t column) { return entries_[row * columns_ + column]; }
  const Rational& operator()(std::size_t row, std::size_t column) const { return entries_[row * columns_ + column]; }

  [[nodiscard]] Matrix transposed() const;
  [[nodiscard]] Matrix block(std::size_t row, std::size_t column, std::size_t rows, std::size_t columns) const;
  void set_block(std::size_t row, std::size_t column, const Matrix& block);
  bool operator==(const Matrix&) const = default;

 private:
  std::size_t rows_ = 0;
  std::size_t columns_ = 0;
  std::vector<Rational> entries_;
};

Matrix operator+(Matrix a, const Matrix& b);
Matrix operator-(Matrix a, const Matrix& b);
Matrix operator*(const Rational& factor, Matrix a);
Matrix operator*(const Matrix& a, const Matrix& b);
Matrix block_diagonal(const Matrix& a, const Matrix& b);

/// Some X with A X = B, if there is one. A may be singular.
std::optional<Matrix> solve(Matrix a, Matrix b);
std::optional<Matrix> inverse(const Matrix& a);

}  // namespace ellipsa::domain
