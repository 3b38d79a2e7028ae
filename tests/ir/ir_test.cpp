#include <catch2/catch.hpp>

#include "ellipsa/ir/flow.h"
#include "ellipsa/ir/layout.h"
#include "support.h"

namespace ellipsa::test {

using ir::Number;
using ir::Operator;
using ir::Scalar;

TEST_CASE("a float that is added to in double is rounded twice", "[ir]") {
  const ir::Program program = compile("float y; void step(void) { y += 0.1; }");
  CHECK(print(program, function_named(program, "step")) == R"(function step
b0:
  r0: double = constant 0.1
  r1: pointer = global y
  r2: float = load r1
  r3: double = convert r2
  r4: double = add r3 r0
  r5: float = convert r4
  store r1 r5
  return
)");
}

TEST_CASE("a loop's blocks stand together, also with goto", "[ir]") {
  const ir::Program program =
      compile("int f(int n) { int s = 0; again: for (int i = 0; i < 3; i++) s += i; if (--n) goto again; return s; }");
  const ir::BlockOrder order = order_blocks(function_named(program, "f"));
  REQUIRE(order.loops.size() == 2);
  CHECK(order.loops[0].head < order.loops[1].head);
  CHECK(order.loops[1].latch < order.loops[0].latch);
  CHECK(order.loops[0].latch + 1 < order.block_at.size());
}

TEST_CASE("a cell is named by its members", "[ir]") {
  const ir::Program program =
      compile("struct { char c; struct { union { float f; int i; }; short a[2][2]; } in[2]; } s;");
  const ir::TypeId type = program.globals.at(0).type;
  CHECK(leaf_at(program, type, 16).path == ".in[1].f");
  CHECK(leaf_at(program, type, 16, Scalar::I32).path == ".in[1].i");
  CHECK(leaf_at(program, type, 13).path == ".in[0].a[1][0]");
  CHECK(leaf_at(program, type, 2).type == ir::none);
}

TEST_CASE("integers wrap, and the wrap is noticed", "[ir]") {
  const Number most = Number::of(Scalar::I64, ir::highest(Scalar::I64));
  const Number least = apply(Operator::Add, Scalar::I64, most, Number::of(Scalar::I64, 1));
  CHECK(least.value() == ir::lowest(Scalar::I64));
  CHECK(overflows(Operator::Add, Scalar::I64, most, Number::of(Scalar::I64, 1)));
  CHECK(overflows(Operator::Div, Scalar::I64, least, Number::of(Scalar::I64, -1)));
  CHECK_FALSE(overflows(Operator::Add, Scalar::I64, most, least));
  CHECK_FALSE(overflows(Operator::Convert, Scalar::U8, Number::of(Scalar::F32, -0.9L)));
  CHECK(overflows(Operator::Convert, Scalar::U8, Number::of(Scalar::F32, 256)));
}

}  // namespace ellipsa::test
