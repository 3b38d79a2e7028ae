#pragma once

#include "ellipsa/solve/sdp.h"

/// The linear map from the unknowns v = (upper triangle of P, y) to a block, and what derives from it.
namespace ellipsa::solve {

inline Eigen::Index triangle_size(Eigen::Index order) { return order * (order + 1) / 2; }

Eigen::MatrixXd unpack(Eigen::Index order, const Eigen::VectorXd& unknowns);

/// A(v), without the constant.
Eigen::MatrixXd apply(const SdpBlock& block, const Eigen::MatrixXd& p, const Eigen::VectorXd& y);

/// Adds A*(X), whose entry k is trace(A_k X). X need not be symmetric.
void add_adjoint(const SdpBlock& block, Eigen::Index order, const Eigen::MatrixXd& x, Eigen::Ref<Eigen::VectorXd> sum);

/// Adds H_kl = trace(A_k X A_l W) to the upper triangle of `schur`.
void add_schur(const SdpBlock& block, Eigen::Index order, const Eigen::MatrixXd& x, const Eigen::MatrixXd& w,
               Eigen::MatrixXd& schur);

}  // namespace ellipsa::solve
