// The largest job that percolab takes. The largest L is Model::MaxSize().
#ifndef COMMON_PHYSICS_JOB_LIMITS_H_
#define COMMON_PHYSICS_JOB_LIMITS_H_

#include <cstddef>
#include <cstdint>

namespace percolab {

inline constexpr size_t kMaxPValues = 256;
inline constexpr size_t kMaxSizes = 10'000;
inline constexpr size_t kMaxPairs = 100'000;  // (p, L)
inline constexpr uint64_t kMaxRuns = 1'000'000'000'000;

}  // namespace percolab

#endif  // COMMON_PHYSICS_JOB_LIMITS_H_
