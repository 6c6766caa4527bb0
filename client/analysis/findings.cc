#include "client/analysis/findings.h"

#include <array>

#include "absl/strings/str_format.h"

namespace percolab {

std::string_view QuantityName(Quantity quantity) {
  constexpr std::array<std::string_view, 5> kNames = {"D", "tau", "p_c", "inv_nu",
                                                      "smax_log_slope"};
  return kNames.at(static_cast<int>(quantity));
}

std::string QuantityAt(Quantity quantity, std::optional<double> p) {
  return std::string(QuantityName(quantity)) + (p ? absl::StrFormat(" at p = %.11g", *p) : "");
}

std::string Estimate::BriefDoubt() const { return doubts.empty() ? "" : doubts.front().brief; }

std::string Estimate::FullDoubt() const {
  std::string text;
  for (const Doubt& doubt : doubts) text += (text.empty() ? "" : "; and ") + doubt.reason;
  return text;
}

const Estimate* Analysis::Find(Quantity quantity, std::optional<double> p) const {
  for (const Estimate& estimate : estimates) {
    if (estimate.quantity == quantity && estimate.p == p) return &estimate;
  }
  return nullptr;
}

Phase Analysis::PhaseAt(double p) const {
  const auto found = phases.find(p);
  return found == phases.end() ? Phase::kUnknown : found->second;
}

}  // namespace percolab
