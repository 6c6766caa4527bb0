#include "worker/engine/engine.h"

#include "worker/engine/cube.h"
#include "worker/engine/gauge.h"
#include "worker/engine/random_planes.h"

namespace percolab {

struct Engine::Impl {
  explicit Impl(CodePath path) : planes(KernelsFor(path)), cube(KernelsFor(path)), gauge(cube) {}

  RandomPlanes planes;
  Cube cube;
  Gauge gauge;
};

Engine::Engine(CodePath path) : impl_(std::make_unique<Impl>(path)) {}

Engine::~Engine() = default;

bool Engine::Grow(const LatticeSpec& spec, std::span<const uint32_t> sizes, const RecordSink& sink,
                  const std::atomic<bool>* stop) {
  static const std::atomic<bool> kNever = false;
  if (stop == nullptr) stop = &kNever;
  if (sizes.empty()) return true;

  Cube& cube = impl_->cube;
  impl_->planes.Start(spec);
  cube.Start(spec.model, sizes.back(), impl_->planes);
  for (const uint32_t size : sizes) {
    while (cube.size() < size) {
      if (stop->load(std::memory_order_relaxed)) return false;
      cube.GrowTowards(size);
    }
    const Record* record = impl_->gauge.Measure(*stop);
    if (record == nullptr) return false;
    sink(*record);
  }
  return true;
}

Stage Engine::stage() const { return impl_->cube.stage().current(); }

std::vector<uint8_t> DrawLattice(const LatticeSpec& spec, uint32_t size) {
  const uint64_t volume = spec.model.Cells(size);
  const int layers = static_cast<int>(spec.model.Draws(1));
  std::vector<uint8_t> lattice(layers * volume);
  RandomPlanes source(KernelsFor(SupportedCodePaths().back()));
  source.Start(spec);
  BitPlane bits;
  for (uint32_t level = 0; level < size; ++level) {
    for (int axis = 0; axis < spec.model.dim(); ++axis) {
      const Box plane = Box::Plane(spec.model.dim(), level, axis);
      const uint32_t sites = plane.Sites();
      for (int layer = 0; layer < layers; ++layer) {
        source.Draw(level, axis, layer, bits);
        for (uint32_t site = 0; site < sites; ++site) {
          uint64_t index = layer * volume;
          uint64_t stride = 1;
          uint32_t rest = site;
          for (int a = spec.model.dim() - 1; a >= 0; rest /= plane.extent[a], stride *= size, --a) {
            index += stride * (a == axis ? level : rest % plane.extent[a]);
          }
          lattice[index] = TestBit(bits.words(), site);
        }
      }
    }
  }
  return lattice;
}

}  // namespace percolab
