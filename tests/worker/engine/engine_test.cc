#include "worker/engine/engine.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>
#include <tuple>

#include "tests/worker/engine/comparison.h"

namespace percolab {
namespace {

#ifdef __aarch64__
TEST(Engine, HasAVectorPathOnArm) { EXPECT_EQ(SupportedCodePaths().back(), CodePath::kNeon); }
#endif

TEST(Engine, EqualsFloodFillInThreeDimensionsAtEverySize) {
  for (const double p : {0.0, 0.01, 0.1, 0.25, 0.311608, 0.35, 0.5, 0.6, 0.8, 0.99, 1.0}) {
    EXPECT_EQ(DifferenceFromFloodFill({.p = p, .seed = 1}, EverySizeTo(40)), "");
  }
}

TEST(Engine, EqualsFloodFillWhereRowsPassAWord) {
  for (const double p : {0.0, 0.05, 0.311608, 0.6, 0.95, 1.0}) {
    EXPECT_EQ(DifferenceFromFloodFill({.p = p, .seed = 2}, {63, 64, 65, 66}), "");
  }
  for (const double p : {0.311608, 0.9}) {
    EXPECT_EQ(DifferenceFromFloodFill({.p = p, .seed = 3}, {127, 128, 129}), "");
  }
  EXPECT_EQ(DifferenceFromFloodFill({.model = {Kind::kBond, 3}, .p = 0.2488, .seed = 4},
                                    {63, 64, 65, 66}),
            "");
  EXPECT_EQ(DifferenceFromFloodFill({.model = {Kind::kSite, 2}, .p = 0.5927, .seed = 5},
                                    {511, 512, 513, 1100}),
            "");
}

class EveryModel : public testing::TestWithParam<std::tuple<Kind, int, Rng>> {
 protected:
  const Model model_{std::get<0>(GetParam()), std::get<1>(GetParam())};
  LatticeSpec spec_{.model = model_,
                    .rng = std::get<2>(GetParam()),
                    .p = model_.Threshold()->value,
                    .seed = 0xfedcba9876543210,
                    .replica = 999'999'999'000};
};

TEST_P(EveryModel, EqualsFloodFillFromSizeOne) {
  constexpr std::array<uint32_t, kMaxDim + 1> kLargest = {0, 0, 70, 20, 12, 8, 6, 5};
  for (const double p : {0.0, spec_.p / 2, spec_.p, spec_.p * 1.3, 0.9, 1.0}) {
    spec_.p = p;
    EXPECT_EQ(DifferenceFromFloodFill(spec_, EverySizeTo(kLargest[model_.dim()])), "");
  }
}

TEST_P(EveryModel, EqualsFloodFillOnManySmallLattices) {
  constexpr std::array<uint32_t, kMaxDim + 1> kLargest = {0, 0, 12, 7, 5, 4, 3, 3};
  for (int run = 0; run < 25; ++run, ++spec_.replica) {
    EXPECT_EQ(DifferenceFromFloodFill(spec_, EverySizeTo(kLargest[model_.dim()])), "");
  }
}

TEST_P(EveryModel, DrawsTheDocumentedLattice) {
  EXPECT_TRUE(DrawLattice(spec_, 5) == ReferenceLattice(spec_, 5).bits);
}

INSTANTIATE_TEST_SUITE_P(Engine, EveryModel,
                         testing::Combine(testing::Values(Kind::kSite, Kind::kBond),
                                          testing::Range(kMinDim, kMaxDim + 1),
                                          testing::Values(Rng::kPhilox, Rng::kZiff)));

TEST(Engine, RecordsDoNotDependOnTheGrid) {
  Engine engine(SupportedCodePaths().back());
  for (const Rng rng : {Rng::kPhilox, Rng::kZiff}) {
    const LatticeSpec spec{.rng = rng, .p = 0.31, .seed = 6};
    const std::vector<Record> all = Records(engine, spec, EverySizeTo(90));
    EXPECT_EQ(Records(engine, spec, {7, 50}), (std::vector{all[6], all[49]}));
    EXPECT_EQ(Records(engine, spec, {90}), std::vector{all[89]});
  }
}

// Planes of many strips, in buffers that are remapped as they grow: too large for flood fill.
TEST(Engine, PathsAgreeOnLargeLattices) {
  for (const auto& [dim, size] : {std::pair{2, 9000u}, {3, 400u}, {4, 67u}}) {
    const Model model(Kind::kSite, dim);
    const LatticeSpec spec{.model = model, .p = model.Threshold()->value, .seed = 7};
    Engine portable(CodePath::kPortable);
    const std::vector<Record> expected = Records(portable, spec, {size});
    for (const CodePath path : SupportedCodePaths()) {
      Engine engine(path);
      EXPECT_EQ(Records(engine, spec, {size / 2, size}).back(), expected.back());
    }
  }
}

TEST(Engine, StopsWhenAskedAndCanStartAgain) {
  Engine engine(SupportedCodePaths().back());
  const LatticeSpec spec{.p = 0.31, .seed = 8};
  const std::vector<uint32_t> sizes = {5, 10, 20};
  const std::vector<Record> undisturbed = Records(engine, spec, sizes);
  std::atomic<bool> stop = false;
  uint32_t reached = 0;
  const auto stop_at_ten = [&](const Record& record) {
    reached = record.size;
    stop = reached == 10;
  };
  EXPECT_FALSE(engine.Grow(spec, sizes, stop_at_ten, &stop));
  EXPECT_EQ(reached, 10);
  EXPECT_EQ(Records(engine, spec, sizes), undisturbed);
}

double Correlation(const std::vector<double>& x, const std::vector<double>& y) {
  const auto covariance = [](const std::vector<double>& a, const std::vector<double>& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0) -
           std::reduce(a.begin(), a.end()) * std::reduce(b.begin(), b.end()) / a.size();
  };
  return covariance(x, y) / std::sqrt(covariance(x, x) * covariance(y, y));
}

TEST(Engine, NeighbouringSeedsReplicasAndProbabilitiesAreUncorrelated) {
  constexpr uint64_t kRuns = 4000;
  Engine engine(SupportedCodePaths().back());
  for (const Rng rng : {Rng::kPhilox, Rng::kZiff}) {
    const auto series = [&](uint64_t seed, uint64_t first_replica, double p, uint64_t Record::*of) {
      std::vector<double> values;
      for (uint64_t run = 0; run < kRuns; ++run) {
        const LatticeSpec spec{.rng = rng, .p = p, .seed = seed, .replica = first_replica + run};
        values.push_back(Records(engine, spec, {6})[0].*of);
      }
      return values;
    };
    for (const auto of : {&Record::occupied, &Record::smax}) {
      const std::vector<double> base = series(10, 1, 0.3, of);
      for (const auto& neighbour :
           {series(11, 1, 0.3, of), series(11, 0, 0.3, of), series(10, 2, 0.3, of),
            series(10, 1, 0.3 + 0x1p-32, of), series(10 + (uint64_t{1} << 32), 1, 0.3, of),
            series(10, 1 + (uint64_t{1} << 32), 0.3, of)}) {
        EXPECT_LT(std::abs(Correlation(base, neighbour)), 4 / std::sqrt(kRuns));
      }
    }
  }
}

}  // namespace
}  // namespace percolab
