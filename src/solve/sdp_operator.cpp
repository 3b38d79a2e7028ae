#include "sdp_operator.h"

#include <fmt/format.h>

namespace ellipsa::solve {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

MatrixXd unpack(Index order, const VectorXd& unknowns) {
  MatrixXd p(order, order);
  for (Index i = 0, k = 0; i < order; ++i) {
    for (Index j = i; j < order; ++j, ++k) p(i, j) = p(j, i) = unknowns(k);
  }
  return p;
}

MatrixXd apply(const SdpBlock& block, const MatrixXd& p, const VectorXd& y) {
  MatrixXd sum = MatrixXd::Zero(block.constant.rows(), block.constant.cols());
  for (const auto& [weight, g] : block.congruences) sum += weight * MatrixXd(g.transpose() * MatrixXd(p * g));
  for (const auto& [index, m] : block.scalars) sum += y(index) * m;
  return sum;
}

void add_adjoint(const SdpBlock& block, Index order, const MatrixXd& x, Eigen::Ref<VectorXd> sum) {
  for (const auto& [weight, g] : block.congruences) {
    const MatrixXd u = MatrixXd(g * x) * g.transpose();
    for (Index i = 0, k = 0; i < order; ++i) {
      for (Index j = i; j < order; ++j, ++k) sum(k) += weight * (i == j ? u(i, i) : u(i, j) + u(j, i));
    }
  }
  for (const auto& [index, m] : block.scalars) sum(triangle_size(order) + index) += m.cwiseProduct(x).sum();
}

namespace {

// With E_ij = e_i e_j' + e_j e_i', U = G X H' and V = G W H':
//     trace(G' E_ij G X H' E_kl H W) = U_jk V_il + U_jl V_ik + U_ik V_jl + U_il V_jk.
// That is O(n^4) in all, where a matrix for each entry of P would take O(n^5). On the diagonal E_ii is half as large.
void add_pair(double weight, const MatrixXd& u, const MatrixXd& v, MatrixXd& schur) {
  const Index n = u.rows();
  for (Index k = 0, column = 0; k < n; ++k) {
    for (Index l = k; l < n; ++l, ++column) {
      const double scale = k == l ? weight / 2 : weight;
      for (Index i = 0, row = 0; i <= k; row += n - i, ++i) {
        const double vil = scale * v(i, l);
        const double vik = scale * v(i, k);
        const double uik = scale * u(i, k);
        const double uil = scale * u(i, l);
        schur.col(column).segment(row, n - i) += vil * u.col(k).tail(n - i) + vik * u.col(l).tail(n - i) +
                                                 uik * v.col(l).tail(n - i) + uil * v.col(k).tail(n - i);
        schur(row, column) -= vil * u(i, k) + vik * u(i, l);
      }
    }
  }
}

}  // namespace

void add_schur(const SdpBlock& block, Index order, const MatrixXd& x, const MatrixXd& w, MatrixXd& schur) {
  for (const auto& [first_weight, g] : block.congruences) {
    const MatrixXd gx = g * x;
    const MatrixXd gw = g * w;
    for (const auto& [second_weight, h] : block.congruences)
      add_pair(first_weight * second_weight, gx * h.transpose(), gw * h.transpose(), schur);
  }
  for (const auto& [index, m] : block.scalars)
    add_adjoint(block, order, MatrixXd(x * m) * w, schur.col(triangle_size(order) + index));
}

std::string to_sdpa(const SdpProblem& problem) {
  const Index packed = triangle_size(problem.order);
  const Index count = packed + problem.objective.size();
  std::string text = fmt::format("{}\n{}\n", count, problem.blocks.size());
  for (const SdpBlock& block : problem.blocks) text += fmt::format("{} ", block.constant.rows());
  text += '\n';
  for (Index k = 0; k < count; ++k) text += fmt::format("{} ", k < packed ? 0.0 : 0.0 - problem.objective(k - packed));
  text += '\n';
  for (Index k = 0; k <= count; ++k) {
    const VectorXd unit = k == 0 ? VectorXd::Zero(count) : VectorXd(VectorXd::Unit(count, k - 1));
    const MatrixXd p = unpack(problem.order, unit);
    for (std::size_t b = 0; b < problem.blocks.size(); ++b) {
      const MatrixXd m =
          k == 0 ? MatrixXd(-problem.blocks[b].constant) : apply(problem.blocks[b], p, unit.tail(count - packed));
      for (Index i = 0; i < m.rows(); ++i) {
        for (Index j = i; j < m.cols(); ++j) {
          if (m(i, j) != 0) text += fmt::format("{} {} {} {} {}\n", k, b + 1, i + 1, j + 1, m(i, j));
        }
      }
    }
  }
  return text;
}

}  // namespace ellipsa::solve
