#include "worker/engine/engine.h"

#include <optional>

#include "worker/engine/cube.h"
#include "worker/engine/gauge.h"
#include "worker/engine/random_planes.h"
#include "worker/engine/route.h"

namespace percolab {

struct Engine::Impl {
  Impl(CodePath path, const Tuning& tuning)
      : planes(KernelsFor(path)), cube(KernelsFor(path), tuning), gauge(cube) {}

  std::optional<Route> route;
  RandomPlanes planes;
  Cube cube;
  Gauge gauge;
};

Engine::Engine(CodePath path, const Tuning& tuning) : impl_(std::make_unique<Impl>(path, tuning)) {}

Engine::~Engine() = default;

bool Engine::Grow(const LatticeSpec& spec, std::span<const uint32_t> sizes, const RecordSink& sink,
                  const std::atomic<bool>* stop) {
  static const std::atomic<bool> kNever = false;
  if (stop == nullptr) stop = &kNever;
  if (sizes.empty()) return true;

  Cube& cube = impl_->cube;
  std::optional<Route>& route = impl_->route;
  if (!route || !route->IsFor(spec.model, sizes))
    route.emplace(spec.model, sizes, cube.workshop().tuning);
  route->Rewind();
  impl_->planes.Start(spec);
  cube.Start(route->layout(), impl_->planes);
  for (const uint32_t size : sizes) {
    const Step* step = nullptr;
    do {
      step = &route->Next(size);
      if (!cube.Take(*step, *stop)) return false;
    } while (step->size < size);
    const Record* record = impl_->gauge.Measure(*step, *stop);
    if (record == nullptr) return false;
    sink(*record);
  }
  return true;
}

Stage Engine::stage() const { return impl_->cube.stage().current(); }

std::vector<uint8_t> DrawLattice(const LatticeSpec& spec, uint32_t size) {
  const int dim = spec.model.dim();
  const uint64_t cells = spec.model.Cells(size);
  const uint32_t layers = spec.model.Layers();
  std::vector<uint8_t> lattice(layers * cells);
  RandomPlanes source(KernelsFor(SupportedCodePaths().back()));
  source.Start(spec);
  Buffer<uint64_t> bits;
  for (uint32_t level = 0; level < size; ++level) {
    const Planes planes(dim, level, level + 1);
    source.Draw(planes, bits.Reserve(layers * planes.layer_words));
    for (const Plane& plane : planes.list) {
      const Box box = plane.box(dim);
      for (uint32_t cell = 0; cell < plane.cells; ++cell) {
        uint64_t index = 0;
        uint64_t stride = 1;
        uint32_t rest = cell;
        for (int a = dim - 1; a >= 0; rest /= box.Extent(a), stride *= size, --a) {
          index += stride * (box.begin[a] + rest % box.Extent(a));
        }
        for (uint32_t layer = 0; layer < layers; ++layer) {
          lattice[layer * cells + index] =
              TestBit(bits.data() + layer * planes.layer_words, plane.first_bit + cell);
        }
      }
    }
  }
  return lattice;
}

}  // namespace percolab
