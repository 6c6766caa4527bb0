#include "proto/features.h"

#include <algorithm>
#include <array>

namespace percolab {
namespace {

struct FeatureRow {
  v1::Feature feature;
  const char* words;
  bool (*is_needed)(const v1::JobSpec&);
};

constexpr auto kFeatures = std::to_array<FeatureRow>({
    {v1::FEATURE_NETS, "nets and dilution",
     [](const v1::JobSpec& spec) { return spec.has_net() || spec.has_dilution(); }},
    {v1::FEATURE_SLOPES, "slopes", [](const v1::JobSpec& spec) { return spec.slopes(); }},
});

}  // namespace

Features OwnFeatures() {
  Features features;
  for (const FeatureRow& row : kFeatures) features.Add(row.feature);
  return features;
}

const char* MissingFeature(const v1::JobSpec& spec, const Features& features) {
  for (const FeatureRow& row : kFeatures) {
    if (row.is_needed(spec) && std::count(features.begin(), features.end(), row.feature) == 0)
      return row.words;
  }
  return nullptr;
}

}  // namespace percolab
