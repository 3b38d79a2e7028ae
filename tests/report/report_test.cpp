#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <random>

#include "ellipsa/report/result.h"

namespace ellipsa::report {

TEST_CASE("printed bounds are rounded outward", "[report]") {
  CHECK(rounded_up(0.5) == "0.5");
  CHECK(rounded_up(1.0000001) == "1.00001");
  CHECK(rounded_down(-999999.5) == "-1e+06");
  CHECK(rounded_up(0.1) == "0.100001");  // The double is just above a tenth.
  std::mt19937_64 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const double value =
        std::ldexp(static_cast<double>(static_cast<std::int64_t>(random())), static_cast<int>(random() % 200) - 160);
    CHECK(std::stold(rounded_down(value)) <= value);
    CHECK(std::stold(rounded_up(value)) >= value);
    CHECK(std::stod(rounded_up(value)) == Approx(value).epsilon(1e-4));
  }
}

TEST_CASE("text from the source stays text", "[report]") {
  const std::string hostile = "\x1b[2J caf\xc3\xa9 \xff \xc2\x9b";
  Result result;
  result.files = {hostile};
  result.assumptions = {hostile};
  result.findings = {
      {"limit", Verdict::Refuted, hostile, hostile, {hostile}, hostile, {hostile, 1, 1, hostile, hostile}}};
  const std::string text = to_text(result, {});
  CHECK(text.find_first_of("\x1b\xff\x9b") == std::string::npos);
  CHECK_THAT(text, Catch::Contains("caf\xc3\xa9"));
  CHECK(nlohmann::json::parse(to_json(result))["findings"][0]["rule"] == "limit");
}

TEST_CASE("a long array is one row unless the report is verbose", "[report]") {
  Result result;
  for (int i = 0; i < 20; ++i)
    result.variables.push_back({.name = "x[" + std::to_string(i) + "]",
                                .role = "state",
                                .verdict = Verdict::Proved,
                                .bounds = Bounds{-1, 1.0 + i}});
  CHECK_THAT(to_text(result, {}), Catch::Contains("x[0..19]  proved   [-1, 20]"));
  CHECK_THAT(to_text(result, {.is_verbose = true}), Catch::Contains("x[7]"));
}

}  // namespace ellipsa::report
