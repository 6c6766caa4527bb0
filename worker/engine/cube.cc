#include "worker/engine/cube.h"

#include <algorithm>

namespace percolab {

Cube::Cube(const Kernels& kernels, uint32_t mass_limit)
    : shop_{.kernels = kernels, .mass_limit = mass_limit} {
  for (int axis = 0; axis < kMaxDim; ++axis) faces_.emplace_back(shop_, axis);
}

void Cube::Start(const Model& model, uint32_t largest_size, PlaneSource& source) {
  source_ = &source;
  kind_ = model.kind();
  dim_ = model.dim();
  size_ = 0;
  axis_ = 0;
  occupied_ = 0;
  shop_.stage.Enter(Stage::kRims);
  shop_.anchors.Clear();
  shop_.finished = {};
  for (int axis = 0; axis < dim_; ++axis) {
    faces_[axis].Clear();
    const Box side = Box::Side(dim_, largest_size, axis);
    std::fill_n(rears_[axis].anchors.Reserve(side.Sites()), side.Sites(), 0);
    rears_[axis].strides = side.Strides();
  }
}

void Cube::GrowTowards(uint32_t size) {
  const bool two_planes = kind_ == Kind::kSite && size_ > 0 && size - size_ > 2;
  if (two_planes && axis_ == 0) {  // The source gives a whole level before the next.
    for (int axis = 0; axis < dim_; ++axis) Draw(size_, axis, 0, backs_[axis]);
  }
  if (size_ > 0 || axis_ == dim_ - 1) AddSlab(size_ + two_planes);
  if (++axis_ == dim_) {
    axis_ = 0;
    size_ += 1 + two_planes;
  }
}

void Cube::Draw(uint32_t level, int axis, int layer, BitPlane& bits) {
  shop_.stage.Enter(Stage::kDraw);
  source_->Draw(level, axis, layer, bits);
  occupied_ +=
      shop_.kernels.count_bits(bits.words(), WordsFor(Box::Plane(dim_, level, axis).Sites()));
}

// Adds the planes from `size_` to `level`.
void Cube::AddSlab(uint32_t level) {
  const bool bonds = kind_ == Kind::kBond;
  if (bonds) {
    for (int axis = 0; axis < dim_; ++axis) Draw(level, axis_, axis, links_[axis]);
    front_.Assign(Box::Plane(dim_, level, axis_).Sites(), true);
  } else {
    Draw(level, axis_, 0, front_);
  }
  faces_[axis_].Advance({.dim = dim_,
                         .level = level,
                         .front = front_,
                         .back = level > size_ ? &backs_[axis_] : nullptr,
                         .links = bonds ? links_.data() : nullptr});

  for (int other = 0; other < dim_; ++other) {
    // The origin lies on the rear side of its own axis too.
    if (other != axis_ || level == 0) {
      for (uint32_t plane = size_; plane <= level; ++plane) NoteLowRim(plane, other);
    }
    if (other == axis_ || faces_[other].empty()) continue;
    JoinHighRim(size_, axis_, other);
    if (level > size_ && other < axis_) {  // Now both faces hold both levels.
      JoinHighRim(level, axis_, other);
      JoinHighRim(level, other, axis_);
    }
  }
}

// A plane is wider than the one behind it. What lies behind its extra sites is a high rim of the
// last plane that was added across each other axis.
void Cube::JoinHighRim(uint32_t level, int axis, int other_axis) {
  Face& own = faces_[axis];
  Face& other = faces_[other_axis];
  const uint32_t other_level = other_axis < axis ? level : level - 1;
  const Box rim = Box::Plane(dim_, other_level, other_axis).Flattened(axis);
  auto own_sites =
      rim.Positions(own.strides(), other_level * own.strides()[other_axis], own_positions_);
  auto other_sites =
      rim.Positions(other.strides(), (level - 1) * other.strides()[axis], other_positions_);

  if (kind_ == Kind::kBond) {
    size_t open = 0;
    for (size_t i = 0; i < own_sites.size(); ++i) {
      const uint32_t site = own_sites[i];
      own_sites[open] = site;
      other_sites[open] = other_sites[i];
      open += TestBit(links_[axis].words(), site);
    }
    other_sites = other_sites.first(open);
  }
  const auto far_ends = other.Probe(other_level, other_sites, other_hits_);
  for (size_t i = 0; i < far_ends.size(); ++i) own_sites[i] = own_sites[far_ends[i].index];
  for (const Hit& near_end : own.Probe(level, own_sites.first(far_ends.size()), own_hits_)) {
    const uint32_t far_label = far_ends[near_end.index].label;
    if (const Anchor anchor = own.AnchorOf(near_end.label)) {
      other.TieTo(far_label, anchor);
    } else {
      own.TieTo(near_end.label, other.EnsureAnchor(far_label));
    }
  }
}

void Cube::NoteLowRim(uint32_t level, int rear_axis) {
  Face& face = faces_[axis_];
  RearSide& rear = rears_[rear_axis];
  const Box rim = Box::Plane(dim_, level, axis_).Flattened(rear_axis);
  const auto sites = rim.Positions(face.strides(), 0, own_positions_);
  const auto places = rim.Positions(rear.strides, level * rear.strides[axis_], other_positions_);
  for (const Hit& hit : face.Probe(level, sites, own_hits_)) {
    const Anchor anchor = face.EnsureAnchor(hit.label);
    shop_.anchors.Find(anchor).rear_axes |= 1 << rear_axis;
    const bool open = kind_ == Kind::kSite || TestBit(links_[rear_axis].words(), sites[hit.index]);
    rear.anchors[places[hit.index]] = anchor * open;
  }
}

}  // namespace percolab
