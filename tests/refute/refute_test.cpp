#include <catch2/catch.hpp>

#include "ellipsa/project/analyze.h"
#include "ellipsa/refute/interpreter.h"
#include "support.h"

namespace ellipsa::test {
namespace {

/// The first finding's rule for y+ = a y + b y[-1] + c y[-2] + d y[-3] + drive, or the verdict if it is no refutation.
std::string rule_for(const std::string& coefficients, const std::string& drive) {
  const std::string source = "static const double k[4] = {" + coefficients +
                             "}; static double x[4]; double u, y;"
                             "void step(void) { double w = " +
                             drive +
                             "; for (int i = 0; i < 4; i++) w += k[i] * x[i];"
                             "x[3] = x[2]; x[2] = x[1]; x[1] = x[0]; x[0] = w; y = u; }";
  const report::Result result = project::check({.sources = {{"test.c", source}}});
  return result.verdict == report::Verdict::Refuted ? result.findings.at(0).rule : std::string(name_of(result.verdict));
}

}  // namespace

TEST_CASE("growth is told apart by its poles", "[refute]") {
  CHECK(rule_for("1.25", "u") == "unstable-pole");
  CHECK(rule_for("2.5, -1", "u") == "unstable-pole");  // 2 and 1/2 mirror each other, as poles on the circle do.
  CHECK(rule_for("1.5, -0.5", "u") == "integrator");
  CHECK(rule_for("1", "0.001") == "integrator");
  CHECK(rule_for("-1", "u") == "resonance");
  CHECK(rule_for("1, -1", "u") == "resonance");
  CHECK(rule_for("0, -2, 0, -1", "1") == "resonance");
  CHECK(rule_for("1.0000000000000002", "u") == "coefficient-rounding");
}

TEST_CASE("a pole on the circle that nothing excites is no growth", "[refute]") {
  CHECK(rule_for("1, -1", "1") == "unknown");
  CHECK(rule_for("1", "u - y") == "unknown");
  CHECK(rule_for("2", "0") == "proved");
}

TEST_CASE("the interpreter computes what the compiled code does", "[refute]") {
  const model::Model model =
      model_of("float u, y; short n; void step(void) { y += 0.1 * (u - y) / 3; n = (short)(y * 1000) >> 2; }");
  refute::Stimulus stimulus = refute::at_rest(model);
  stimulus[variable_named(model, "u")] = {{1, -0.75L}, 3};
  refute::Interpreter interpreter(model, {});
  interpreter.start(stimulus);
  float y = 0;
  for (int step = 0; step < 50; ++step) {
    const float u = step / 3 % 2 == 0 ? 1 : -0.75F;
    y = static_cast<float>(y + 0.1 * (u - y) / 3);
    REQUIRE(interpreter.step() == refute::Interpreter::Outcome::Running);
    CHECK(interpreter.value(model.variables[variable_named(model, "y")].next) == y);
    CHECK(interpreter.value(model.variables[variable_named(model, "n")].next) == static_cast<short>(y * 1000) >> 2);
  }
}

}  // namespace ellipsa::test
