#include <catch2/catch.hpp>

#include "ellipsa/base/digraph.h"
#include "ellipsa/base/error.h"
#include "ellipsa/base/files.h"
#include "ellipsa/base/names.h"
#include "support.h"

namespace ellipsa::test {

TEST_CASE("a name covers its members and nothing else", "[base]") {
  CHECK(covers("x", "x[1]"));
  CHECK(covers("dsp", "dsp->fRec0[1]"));
  CHECK(covers("rtU.In*", "rtU.In12[3]"));
  CHECK(covers("*.gain", "p.pid.gain"));
  CHECK_FALSE(covers("x", "xy"));
  CHECK_FALSE(covers("x[1]", "x[10]"));
  CHECK_FALSE(covers("step", "step::x"));
  CHECK(suggestion("speeed", {"torque", "speed"}) == " (did you mean speed?)");
  CHECK(suggestion("angle", {"torque"}).empty());
}

TEST_CASE("components come after those that they depend on", "[base]") {
  const Digraph graph{{1}, {2}, {1, 3}, {}, {4}};
  const auto components = strong_components(graph);
  CHECK(components == std::vector<std::vector<std::uint32_t>>{{3}, {1, 2}, {0}, {4}});
  CHECK_FALSE(is_cyclic(graph, {3}));
  CHECK(is_cyclic(graph, {4}));
}

TEST_CASE("a file is replaced whole, or not at all", "[base]") {
  const Scratch scratch;
  scratch.write("report", "old");
  std::filesystem::create_symlink("report", scratch.path() / "link");
  scratch.write("link", "new");
  CHECK(read_file(scratch.path() / "report") == "new");
  CHECK_THROWS_AS(scratch.write("missing/report", "text"), InputError);
  CHECK(std::distance(std::filesystem::directory_iterator(scratch.path()), {}) == 2);
}

}  // namespace ellipsa::test
