#include <unsupported/Eigen/MPRealSupport>

#include "schur.h"

namespace ellipsa::solve {
namespace {

struct LongFloats {
  using Scalar = mpfr::mpreal;
  static constexpr mp_prec_t bits = 256;

  static Scalar from_exact(const domain::Rational& value) { return {value.get_mpq_t(), bits}; }
  static domain::Rational to_exact(Scalar value) {
    domain::Rational result;
    value.set_prec(bits / 2);
    if (mpfr::isfinite(value)) mpfr_get_q(result.get_mpq_t(), value.mpfr_srcptr());
    return result;
  }
  static double to_double(const Scalar& value) { return value.toDouble(); }
};

}  // namespace

std::vector<std::complex<double>> precise_poles(const domain::Matrix& a) {
  mpfr::mpreal::set_default_prec(LongFloats::bits);
  return SchurForm<LongFloats>(a).poles();
}

std::optional<LyapunovSolution> precise_lyapunov(const domain::Matrix& a, const domain::Matrix& b,
                                                 const std::vector<double>& floor) {
  mpfr::mpreal::set_default_prec(LongFloats::bits);
  return SchurForm<LongFloats>(a).solve(b, floor);
}

}  // namespace ellipsa::solve
