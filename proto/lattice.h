// What names one lattice, and which lattices exist. Plain C++: no protobuf.
#ifndef PROTO_LATTICE_H_
#define PROTO_LATTICE_H_

#include <cstdint>

namespace percolab {

// Changes whenever a seed's lattice would. Jobs store it, and workers join by it.
inline constexpr uint32_t kEngineVersion = 1;

inline constexpr int kMinDim = 2;
inline constexpr int kMaxDim = 7;

enum class Model { kSite, kBond };
enum class Rng { kPhilox, kZiff };

// A replica's lattice depends on these values and on nothing else.
struct LatticeSpec {
  Model model = Model::kSite;
  int dim = 3;
  Rng rng = Rng::kPhilox;
  double p = 0;
  uint64_t seed = 0;
  uint64_t replica = 0;
};

// p in units of 2^-32, rounded to nearest: a site or link is open when its 32-bit draw is below
// this. Two values of p with one threshold are the same p. Requires 0 <= p <= 1.
uint64_t DrawThreshold(double p);

// The largest L that the engine grows. Requires kMinDim <= dim <= kMaxDim.
uint32_t MaxSize(int dim);

// The best known percolation threshold. Requires kMinDim <= dim <= kMaxDim.
double CriticalP(Model model, int dim);

// size^dim. Fits 64 bits for every size up to MaxSize(dim).
uint64_t Volume(int dim, uint32_t size);

}  // namespace percolab

#endif  // PROTO_LATTICE_H_
