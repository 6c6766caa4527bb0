#include "worker/engine/cube.h"

#include <algorithm>

namespace percolab {

Cube::Cube(const Kernels& kernels, uint32_t mass_limit)
    : shop_{.kernels = kernels, .mass_limit = mass_limit} {
  for (int axis = 0; axis < kMaxDim; ++axis) faces_.emplace_back(shop_, axis);
}

void Cube::Start(Model model, int dim, uint32_t largest_size, PlaneSource& source) {
  source_ = &source;
  model_ = model;
  dim_ = dim;
  size_ = 0;
  axis_ = 0;
  occupied_ = 0;
  shop_.stage.Enter(Stage::kRims);
  shop_.anchors.Clear();
  shop_.finished = {};
  for (int axis = 0; axis < dim; ++axis) {
    faces_[axis].Clear();
    const Box side = Box::Side(dim, largest_size, axis);
    std::fill_n(rears_[axis].anchors.Reserve(side.Sites()), side.Sites(), 0);
    rears_[axis].strides = side.Strides();
  }
}

void Cube::AddPlane() {
  const Box plane = Box::Plane(dim_, size_, axis_);
  if (plane.Sites() > 0) {
    DrawPlane(plane.Sites());
    faces_[axis_].Advance(plane, present_, gates_);
    for (int axis = 0; axis < dim_; ++axis) {
      if (axis != axis_ && !faces_[axis].empty()) JoinHighRim(axis);
      // The origin lies on the rear side of its own axis too.
      if (axis != axis_ || size_ == 0) NoteLowRim(axis);
    }
  }
  if (++axis_ == dim_) {
    axis_ = 0;
    ++size_;
  }
}

void Cube::DrawPlane(uint32_t sites) {
  shop_.stage.Enter(Stage::kDraw);
  const bool bonds = model_ == Model::kBond;
  for (int layer = 0; layer < LayerCount(model_, dim_); ++layer) {
    BitPlane& bits = bonds ? links_[layer] : present_;
    source_->Draw(size_, axis_, layer, bits);
    occupied_ += shop_.kernels.count_bits(bits.words(), WordsFor(sites));
  }
  if (bonds) present_.Assign(sites, true);
  for (int axis = 0; axis < dim_; ++axis) gates_[axis] = (bonds ? links_[axis] : present_).words();
}

// The new plane is wider than the one behind it. What lies behind the extra sites is the high rim
// of each other face's plane.
void Cube::JoinHighRim(int other_axis) {
  Face& own = faces_[axis_];
  Face& other = faces_[other_axis];
  const Box rim = other.plane().Flattened(axis_);
  const uint32_t own_origin = (own.plane().extent[other_axis] - 1) * own.strides()[other_axis];
  const uint32_t other_origin = (size_ - 1) * other.strides()[axis_];
  const auto own_sites = rim.Positions(own.strides(), own_origin, own_positions_);
  const auto other_sites = rim.Positions(other.strides(), other_origin, other_positions_);

  size_t gated = 0;
  for (size_t i = 0; i < own_sites.size(); ++i) {
    const uint32_t site = own_sites[i];
    own_sites[gated] = site;
    other_sites[gated] = other_sites[i];
    gated += TestBit(gates_[axis_], site);
  }
  const auto far_ends = other.Probe(other_sites.first(gated), other_hits_);
  for (size_t i = 0; i < far_ends.size(); ++i) own_sites[i] = own_sites[far_ends[i].index];
  for (const Hit& near_end : own.Probe(own_sites.first(far_ends.size()), own_hits_)) {
    const uint32_t far_label = far_ends[near_end.index].label;
    if (const Anchor anchor = own.AnchorOf(near_end.label)) {
      other.TieTo(far_label, anchor);
    } else {
      own.TieTo(near_end.label, other.EnsureAnchor(far_label));
    }
  }
}

void Cube::NoteLowRim(int rear_axis) {
  Face& face = faces_[axis_];
  RearSide& rear = rears_[rear_axis];
  const Box rim = face.plane().Flattened(rear_axis);
  const auto sites = rim.Positions(face.strides(), 0, own_positions_);
  const auto places = rim.Positions(rear.strides, size_ * rear.strides[axis_], other_positions_);
  for (const Hit& hit : face.Probe(sites, own_hits_)) {
    const Anchor anchor = face.EnsureAnchor(hit.label);
    shop_.anchors.Find(anchor).rear_axes |= 1 << rear_axis;
    rear.anchors[places[hit.index]] = anchor * TestBit(gates_[rear_axis], sites[hit.index]);
  }
}

}  // namespace percolab
