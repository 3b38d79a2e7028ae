#include <nlohmann/json.hpp>

#include "ellipsa/report/result.h"

namespace ellipsa::report {
namespace {

using Json = nlohmann::ordered_json;

constexpr int schema = 1;

Json or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }
Json or_null(const std::optional<double>& number) { return number ? Json(*number) : Json(); }

std::string dump(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n'; }

Json describe(const Variable& variable) {
  Json json{{"name", variable.name}, {"role", variable.role}, {"port", or_null(variable.port)}};
  if (!variable.verdict) return json;
  json["verdict"] = name_of(*variable.verdict);
  json["lower"] = variable.bounds ? Json(variable.bounds->lower) : Json();
  json["upper"] = variable.bounds ? Json(variable.bounds->upper) : Json();
  json["slowest_pole"] = or_null(variable.slowest_pole);
  json["gain"] = or_null(variable.gain);
  return json;
}

Json describe(const Finding& finding) {
  return {{"rule", finding.rule},
          {"severity", finding.verdict == Verdict::Refuted ? "error" : "warning"},
          {"variable", or_null(finding.variable)},
          {"message", finding.message},
          {"file", finding.place.file},
          {"line", finding.place.line},
          {"column", finding.place.column},
          {"block", or_null(finding.place.block)},
          {"notes", finding.notes},
          {"help", or_null(finding.help)}};
}

Json describe(const Loop& loop) {
  Json json{{"states", loop.states},
            {"method", or_null(loop.method)},
            {"poles", Json::array()},
            {"time_constant", or_null(loop.time_constant)},
            {"invariants", Json::array()}};
  for (const std::complex<double>& pole : loop.poles)
    json["poles"].push_back({{"re", pole.real()}, {"im", pole.imag()}});
  for (const Ellipsoid& invariant : loop.invariants)
    json["invariants"].push_back({{"center", invariant.center}, {"p", invariant.p}});
  return json;
}

}  // namespace

std::string to_json(const Result& result) {
  Json json{{"schema", schema},
            {"verdict", name_of(result.verdict)},
            {"files", result.files},
            {"entry_points", result.entry_points},
            {"arithmetic", result.ignores_rounding ? "real" : "ieee"},
            {"variables", Json::array()},
            {"findings", Json::array()},
            {"loops", Json::array()},
            {"notes", result.notes},
            {"assumptions", result.assumptions}};
  for (const Variable& variable : result.variables) {
    if (variable.verdict || variable.role != "state") json["variables"].push_back(describe(variable));
  }
  for (const Finding& finding : result.findings) json["findings"].push_back(describe(finding));
  for (const Loop& loop : result.loops) json["loops"].push_back(describe(loop));
  return dump(json);
}

std::string roles_to_json(const Result& result) {
  Json json{{"schema", schema}, {"entry_points", result.entry_points}, {"variables", Json::array()}};
  for (const Variable& variable : result.variables) {
    json["variables"].push_back({{"name", variable.name},
                                 {"role", variable.role},
                                 {"port", or_null(variable.port)},
                                 {"reason", variable.reason},
                                 {"file", variable.place.file},
                                 {"line", variable.place.line}});
  }
  return dump(json);
}

}  // namespace ellipsa::report
