// What is simulated, as one value. It answers for volumes, draws and limits.
#ifndef COMMON_PHYSICS_MODEL_H_
#define COMMON_PHYSICS_MODEL_H_

#include <cstdint>
#include <string>

namespace percolab {

inline constexpr int kMinDim = 2;
inline constexpr int kMaxDim = 7;

// What p is the probability of.
enum class Kind { kSite, kBond };

// "site" or "bond".
const char* KindName(Kind kind);

struct Published {
  double value = 0;
  double error = 0;  // 0 if exact, or known to more digits than matter.
};

class Model {
 public:
  Model() : Model(Kind::kSite, 3) {}
  // On the hypercubic lattice. Requires kMinDim <= dim <= kMaxDim.
  Model(Kind kind, int dim) : kind_(kind), dim_(dim) {}

  Kind kind() const { return kind_; }
  int dim() const { return dim_; }

  // "3D site"
  std::string Name() const;

  // The largest L that the engine grows. The counts below fit 64 bits up to it.
  uint32_t MaxSize() const;
  uint64_t Cells(uint32_t size) const;
  uint64_t Sites(uint32_t size) const { return Cells(size); }  // V
  // How many sites or links p decides on.
  uint64_t Draws(uint32_t size) const { return Cells(size) * (kind_ == Kind::kBond ? dim_ : 1); }

  // The best known percolation threshold.
  Published Threshold() const;

  bool operator==(const Model&) const = default;

 private:
  Kind kind_;
  int dim_;
};

}  // namespace percolab

#endif  // COMMON_PHYSICS_MODEL_H_
