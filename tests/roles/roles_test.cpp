#include <catch2/catch.hpp>

#include "ellipsa/project/analyze.h"

namespace ellipsa::test {
namespace {

using Roles = std::vector<std::string>;

Roles roles_of(const std::string& name, const std::string& source) {
  Roles roles;
  for (const report::Variable& each : project::find_roles({.sources = {{"test.c", source}}}).variables) {
    if (each.name == name) roles.push_back(each.port.empty() ? each.role : each.role + " " + each.port);
    CHECK_FALSE(each.reason.empty());
  }
  return roles;
}

}  // namespace

TEST_CASE("a variable that is reused for three jobs has three roles", "[roles]") {
  const std::string source = R"(double u, x[2];
void step(void) {
  int t;
  for (t = 0; t < 2; t++) x[t] *= 0.5;
  t = 3;
  x[0] += t;
  t = u > 0;
  x[1] += t;
})";
  CHECK(roles_of("step::t", source) == Roles{"index", "parameter", "state"});
}

TEST_CASE("a variable depends on the conditions that control it", "[roles]") {
  const std::string source =
      "double u, y; void step(void) { double k = 0.5, c = 2; if (u > 0) k = 0.25; y = k * y + c * u; }";
  CHECK(roles_of("step::k", source) == Roles{"state"});
  CHECK(roles_of("step::c", source) == Roles{"parameter"});
}

TEST_CASE("what the paper's rules would call parameters", "[roles]") {
  const std::string source = R"(static double line[4], older; static int first = 1; static unsigned head;
const double table[2] = {1, 2}; double u, y, gain = 3;
void step(void) {
  int cell = u > 0;
  y = first ? 0 : gain * table[cell] * line[head] + older;
  older = u;
  line[head] = u;
  head = (head + 1) % 4;
  first = 0;
})";
  CHECK(roles_of("older", source) == Roles{"state"});
  CHECK(roles_of("first", source) == Roles{"state"});
  CHECK(roles_of("head", source) == Roles{"index"});
  CHECK(roles_of("step::cell", source) == Roles{"index"});
  CHECK(roles_of("gain", source) == Roles{"parameter"});
  CHECK(roles_of("u", source) == Roles{"state input"});
  CHECK(roles_of("y", source) == Roles{"state output"});
}

TEST_CASE("an object is judged whole unless the step writes it", "[roles]") {
  const std::string source = R"(struct { double a, zero; } p = {0.5, 0};
struct { double in, x, k; } s = {0, 0, 2};
void step(void) { s.x = p.a * s.x + p.zero + s.k * s.in; })";
  CHECK(roles_of("p.zero", source) == Roles{"parameter"});
  CHECK(roles_of("s.in", source) == Roles{"state input"});
  CHECK(roles_of("s.k", source) == Roles{"parameter"});
}

}  // namespace ellipsa::test
