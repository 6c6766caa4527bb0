// The growing lattice with open boundaries, of which only the surface is kept.
//
// A step from size L to L + 1 adds one plane across each axis in turn. The planes across one axis
// stack up to a pyramid, which that axis's Face labels by itself. The cube ties the pyramids
// together along the planes' high rims, and notes their low rims on its rear sides.
#ifndef WORKER_ENGINE_CUBE_H_
#define WORKER_ENGINE_CUBE_H_

#include <array>
#include <cstdint>
#include <vector>

#include "common/physics/lattice.h"
#include "worker/engine/face.h"
#include "worker/engine/plane_source.h"

namespace percolab {

// The side x_a = 0, laid out for the largest size. A site holds its anchor if its seam link would
// be open to a present site, and else 0.
struct RearSide {
  Buffer<Anchor> anchors;
  PerAxis strides{};
};

class Cube {
 public:
  // Tests lower `mass_limit` to reach the code that otherwise only huge clusters do.
  explicit Cube(const Kernels& kernels, uint32_t mass_limit = kMassLimit);

  // Begins a replica, at size 0, whatever state the cube was in. Keeps a pointer to `source`.
  void Start(const Model& model, uint32_t largest_size, PlaneSource& source);

  // Adds the next slab on the way to `size`, which must not change until the cube has reached it.
  // The last step to it is one plane thick, so every cluster of a face then lies on a front side.
  void GrowTowards(uint32_t size);

  // The size of the last whole cube. The accessors below describe it until growth goes on.
  uint32_t size() const { return size_; }
  int dim() const { return dim_; }
  uint64_t occupied() const { return occupied_; }
  const Face& face(int axis) const { return faces_[axis]; }
  const RearSide& rear(int axis) const { return rears_[axis]; }
  Workshop& workshop() { return shop_; }
  const StageMarker& stage() const { return shop_.stage; }

 private:
  void Draw(uint32_t level, int axis, int layer, BitPlane& bits);
  void AddSlab(uint32_t level);
  // Each takes a plane that its face still holds.
  void JoinHighRim(uint32_t level, int axis, int other_axis);
  void NoteLowRim(uint32_t level, int rear_axis);

  Workshop shop_;
  PlaneSource* source_ = nullptr;
  Kind kind_ = Kind::kSite;
  int dim_ = 0;
  std::vector<Face> faces_;
  std::array<RearSide, kMaxDim> rears_;
  uint32_t size_ = 0;
  int axis_ = 0;  // Of the slab being added.
  uint64_t occupied_ = 0;

  // The slab being added, and scratch space for its rims.
  BitPlane front_;
  std::array<BitPlane, kMaxDim> backs_;  // By the face's axis.
  std::array<BitPlane, kMaxDim> links_;  // By the links' axis.
  Buffer<uint32_t> own_positions_;
  Buffer<uint32_t> other_positions_;
  Buffer<Hit> own_hits_;
  Buffer<Hit> other_hits_;
};

}  // namespace percolab

#endif  // WORKER_ENGINE_CUBE_H_
