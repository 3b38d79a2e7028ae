#include "ellipsa/check/check.h"

#include <catch2/catch.hpp>

#include "ellipsa/base/files.h"
#include "ellipsa/solve/solve.h"
#include "support.h"

// The checker must accept the solver's certificate, and reject it once it says something false.
namespace ellipsa::test {
namespace {

using check::Certificate;
using check::Interval;

bool is_proof(const model::Model& model, const Certificate& certificate) {
  const auto outcome = check::confirm(model, certificate);
  return std::holds_alternative<check::Confirmation>(outcome) &&
         std::get<check::Confirmation>(outcome).open_obligations.empty();
}

std::string source_of(const std::string& name) { return read_file(project_root() / "tests/cases" / name); }

check::Invariant& first_invariant(Certificate& certificate) {
  for (check::Lemma& lemma : certificate.lemmas) {
    if (auto* method = std::get_if<check::ByEllipsoids>(&lemma.method)) return method->invariants.at(0);
  }
  throw std::runtime_error("no ellipsoid");
}

}  // namespace

TEST_CASE("bounds below what the code reaches are rejected", "[check]") {
  const auto [name, reached] = GENERATE(table<std::string, double>({{"linear/resonator.c", 4.3},
                                                                    {"linear/cascade_8_float.c", 3.1},
                                                                    {"nonlinear/dead_zone_feedback.c", 0.2599},
                                                                    {"nonlinear/switched_common.c", 12.5},
                                                                    {"nonlinear/reset_and_enable.c", 9.2},
                                                                    {"nonlinear/two_rates.c", 1.03},
                                                                    {"nonlinear/pi_conditional_integration.c", 2.99},
                                                                    {"nonlinear/scheduled_lowpass.c", 0.999}}));
  INFO(name);
  const model::Model model = model_of(source_of(name));
  Certificate certificate = solve::solve(model).certificate;
  REQUIRE(is_proof(model, certificate));
  // Everything shrinks together, so that only the dynamics can tell.
  const Interval share = Interval::point(reached / certificate.box[variable_named(model, "y")].magnitude());
  const auto is_real = [&](model::NodeId id) { return ir::is_float(model.nodes[id].type); };
  for (model::VariableId id = 0; id < model.variables.size(); ++id) {
    if (is_real(model.variables[id].leaf)) certificate.box[id] = share * certificate.box[id];
  }
  for (check::Lemma& lemma : certificate.lemmas) {
    for (check::Claim& claim : lemma.claims) claim.range = is_real(claim.node) ? share * claim.range : claim.range;
  }
  CHECK_FALSE(is_proof(model, certificate));
}

TEST_CASE("a proof does not carry over to an unstable twin", "[check]") {
  const std::string start = "static double a, b; double u; void step(void) { double w = u + 1.5 * a - ";
  const Certificate certificate = solve::solve(model_of(start + "0.7 * b; b = a; a = w; }")).certificate;
  CHECK(is_proof(model_of(start + "0.7 * b; b = a; a = w; }"), certificate));
  CHECK_FALSE(is_proof(model_of(start + "1.01 * b; b = a; a = w; }"), certificate));
}

TEST_CASE("a corrupted ellipsoid is rejected", "[check]") {
  const model::Model model = model_of(source_of("nonlinear/sector_function.c"), {.sectors = {{"f", Interval{-1, 1}}}});
  Certificate certificate = solve::solve(model).certificate;
  REQUIRE(is_proof(model, certificate));
  check::Invariant& invariant = first_invariant(certificate);
  SECTION("too small") { invariant.set.p = check::Rational(2) * invariant.set.p; }
  SECTION("not definite") { invariant.set.p(0, 0) = 0; }
  SECTION("not symmetric") { invariant.set.p(0, 1) += invariant.set.p(0, 0) / 1000000; }
  SECTION("off centre") { invariant.center[0] = 100; }
  SECTION("a negative multiplier") { invariant.modes[0].facts.back() *= -1; }
  SECTION("a missing multiplier") { invariant.modes[0].facts.pop_back(); }
  SECTION("no initial state") { invariant.modes.pop_back(); }
  SECTION("a sector that is too narrow") {
    for (check::Lemma& lemma : certificate.lemmas) {
      if (auto* method = std::get_if<check::ByEllipsoids>(&lemma.method)) method->region.readings.at(0).spread = 0.1L;
    }
  }
  CHECK_FALSE(is_proof(model, certificate));
}

TEST_CASE("a claim cannot rest on itself", "[check]") {
  const model::Model model = model_of("double u, y; void step(void) { y = y * y + 2 * u; }");
  const model::Variable& y = model.variables[variable_named(model, "y")];
  Certificate certificate{std::vector(model.variables.size(), Interval::within(1)),
                          {{{{y.next, Interval::within(1)}}, {}}}};
  SECTION("by cases") { certificate.lemmas[0].method = check::ByCases{{{}}, 100}; }
  SECTION("by response") { certificate.lemmas[0].method = check::ByResponse{{}, 1000}; }
  SECTION("by no ellipsoid") { certificate.lemmas[0].method = check::ByEllipsoids{}; }
  SECTION("by an empty range") { certificate.lemmas[0].claims[0].range = Interval::empty(); }
  SECTION("by a node that is not there") { certificate.lemmas[0].claims[0].node = 1000; }
  CHECK(std::holds_alternative<check::Rejection>(check::confirm(model, certificate)));
}

TEST_CASE("the box must hold the initial state", "[check]") {
  const model::Model model = model_of("double y = 5; void step(void) { y = 0.5 * y; }");
  CHECK(is_proof(model, {{Interval{0, 5}}, {}}));
  CHECK_FALSE(is_proof(model, {{Interval{0, 4}}, {}}));
  CHECK_FALSE(is_proof(model, {}));
}

}  // namespace ellipsa::test
