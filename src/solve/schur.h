#pragma once

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "ellipsa/solve/lyapunov.h"
#include "line_search.h"

/// The Lyapunov solver, for any precision. `Numbers` gives the Scalar type and its conversions.
namespace ellipsa::solve {

template <typename Numbers>
class SchurForm {
 public:
  using Scalar = typename Numbers::Scalar;
  using Complex = std::complex<Scalar>;
  using Dense = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
  using ComplexDense = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic>;

  /// A = D U T U* inv(D), with D diagonal, U unitary and T triangular.
  explicit SchurForm(const domain::Matrix& a) : scale_(a.rows(), Scalar(1)) {
    Dense balanced = dense(a);
    balance(balanced);
    // The iteration is only linear at a repeated pole, so more digits take more steps.
    Eigen::ComplexSchur<ComplexDense> schur;
    schur.setMaxIterations(400 * balanced.rows());
    schur.compute(ComplexDense(balanced.template cast<Complex>()));
    has_converged_ = schur.info() == Eigen::Success;
    t_ = schur.matrixT();
    u_ = schur.matrixU();
  }

  [[nodiscard]] std::vector<std::complex<double>> poles() const {
    std::vector<std::complex<double>> all;
    for (Eigen::Index i = 0; has_converged_ && i < t_.rows(); ++i)
      all.emplace_back(Numbers::to_double(t_(i, i).real()), Numbers::to_double(t_(i, i).imag()));
    std::ranges::stable_sort(all, std::greater<>(), [](const std::complex<double>& pole) { return std::abs(pole); });
    return all;
  }

  [[nodiscard]] std::optional<LyapunovSolution> solve(const domain::Matrix& inputs,
                                                      const std::vector<double>& floor) const {
    const std::vector<std::complex<double>> all = poles();
    const double room = all.empty() ? 0 : 1 - std::norm(all.front());
    if (room < 1e-14) return std::nullopt;
    Dense b = dense(inputs);
    Dense least = Dense::Zero(t_.rows(), t_.rows());
    for (Eigen::Index i = 0; i < b.rows(); ++i) {
      b.row(i) /= scale(i);
      least(i, i) = Scalar(floor[static_cast<std::size_t>(i)]) / scale(i);
    }
    // Each c_j is best in proportion to the length of b_j in the ellipsoid's own norm, so the two are found in turn.
    std::vector<double> shares = normalized(b);
    double share_of_room = 0.5;
    Dense root;
    for (int round = 0; round < 3; ++round) {
      Dense w = least * least;
      for (Eigen::Index j = 0; j < b.cols(); ++j)
        w += Dense(b.col(j) / Scalar(shares[static_cast<std::size_t>(j)])) * Dense(b.col(j).transpose());
      const ComplexDense rotated = u_.adjoint() * ComplexDense(w.template cast<Complex>() * u_);
      const auto gramian = [&](double share) {
        return Dense(solve_rotated(rotated, 1 - share * room) / Scalar(share * room));
      };
      const auto size = [&](double share) { return log_extents(gramian(share)); };
      if (round == 1) share_of_room = minimize(size, 0.02, 0.98, 6);
      const Eigen::LLT<Dense> factor(gramian(share_of_room));
      if (factor.info() != Eigen::Success) return std::nullopt;
      root = factor.matrixL().solve(Dense::Identity(b.rows(), b.rows()));
      if (round < 2) shares = normalized(Dense(root * b));
    }
    return finish(root, 1 - share_of_room * room, shares);
  }

 private:
  [[nodiscard]] const Scalar& scale(Eigen::Index i) const { return scale_[static_cast<std::size_t>(i)]; }

  static Dense dense(const domain::Matrix& m) {
    Dense result(m.rows(), m.columns());
    for (std::size_t i = 0; i < m.rows(); ++i) {
      for (std::size_t j = 0; j < m.columns(); ++j)
        result(static_cast<Eigen::Index>(i), static_cast<Eigen::Index>(j)) = Numbers::from_exact(m(i, j));
    }
    return result;
  }

  /// Scales rows and columns by powers of two until their norms are alike.
  void balance(Dense& a) {
    for (int sweep = 0; sweep < 8; ++sweep) {
      for (Eigen::Index i = 0; i < a.rows(); ++i) {
        const double own = std::abs(Numbers::to_double(a(i, i)));
        const double column = Numbers::to_double(a.col(i).cwiseAbs().sum()) - own;
        const double row = Numbers::to_double(a.row(i).cwiseAbs().sum()) - own;
        if (column <= 1e-15 * own || row <= 1e-15 * own) continue;
        const Scalar factor(std::exp2(std::trunc(std::log2(row / column) / 2)));
        a.col(i) *= factor;
        a.row(i) /= factor;
        scale_[static_cast<std::size_t>(i)] *= factor;
      }
    }
  }

  /// Shares that sum to one, in proportion to the columns' lengths, and none of them vanishing.
  static std::vector<double> normalized(const Dense& columns) {
    std::vector<double> shares;
    for (Eigen::Index j = 0; j < columns.cols(); ++j) shares.push_back(Numbers::to_double(columns.col(j).norm()));
    const double least = 1e-5 * std::accumulate(shares.begin(), shares.end(), 1e-290);
    for (double& share : shares) share += least;
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    for (double& share : shares) share /= total;
    return shares;
  }

  static double log_extents(const Dense& q) {
    double sum = 0;
    for (Eigen::Index i = 0; i < q.rows(); ++i) sum += std::log(std::abs(Numbers::to_double(q(i, i))));
    return sum;
  }

  /// U X U* for X = T X T* / a + W. Column j of X needs only the columns after it.
  [[nodiscard]] Dense solve_rotated(const ComplexDense& w, double a) const {
    const Eigen::Index n = t_.rows();
    const Scalar gain = Scalar(1) / Scalar(a);
    ComplexDense x = w;
    ComplexDense tx = ComplexDense::Zero(n, n);
    for (Eigen::Index j = n - 1; j >= 0; --j) {
      for (Eigen::Index k = j + 1; k < n; ++k) x.col(j) += tx.col(k) * Complex(std::conj(t_(j, k)) * gain);
      const Complex own = std::conj(t_(j, j)) * gain;
      for (Eigen::Index i = n - 1; i >= 0; --i) {
        x(i, j) = (x(i, j) + own * tx(i, j)) / (Complex(Scalar(1)) - own * t_(i, i));
        tx.col(j).head(i + 1) += t_.col(i).head(i + 1) * x(i, j);
      }
    }
    return ComplexDense(ComplexDense(u_ * x) * u_.adjoint()).real();
  }

  [[nodiscard]] LyapunovSolution finish(const Dense& root, double a, std::vector<double> shares) const {
    const auto n = static_cast<std::size_t>(root.rows());
    // The margin that the checker needs: the multipliers grow by a thousandth of 1 - a, and P shrinks to pay for it.
    constexpr double margin = 1e-3;
    LyapunovSolution solution{.p = {}, .root = domain::Matrix(n, n), .a = a + margin * (1 - a), .c = std::move(shares)};
    for (double& c : solution.c) c *= (1 - a) * (1 - 2 * margin);
    for (Eigen::Index i = 0; i < root.rows(); ++i) {
      for (Eigen::Index j = 0; j <= i; ++j) {
        solution.root(static_cast<std::size_t>(i), static_cast<std::size_t>(j)) =
            Numbers::to_exact(root(i, j) * Scalar(1 - 2 * margin) / scale(j));
      }
    }
    solution.p = solution.root.transposed() * solution.root;
    return solution;
  }

  std::vector<Scalar> scale_;
  ComplexDense t_;
  ComplexDense u_;
  bool has_converged_ = false;
};

std::vector<std::complex<double>> precise_poles(const domain::Matrix& a);
std::optional<LyapunovSolution> precise_lyapunov(const domain::Matrix& a, const domain::Matrix& b,
                                                 const std::vector<double>& floor);

}  // namespace ellipsa::solve
