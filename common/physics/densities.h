// How much the engine meets in each cell, on average: the ground of the estimates in cost.h.
#ifndef COMMON_PHYSICS_DENSITIES_H_
#define COMMON_PHYSICS_DENSITIES_H_

#include "common/physics/model.h"

namespace percolab {

// Rough, and meant to err upwards. Those of a plane or side are means over the axes.
struct Densities {
  Densities(const Model& model, double p);

  double planes = 1;  // That a large lattice gains in one step.

  double open_links = 0;
  double runs = 0;      // In all the planes of a step together,
  double clusters = 0;  // and their clusters.

  double rear_layers = 0;
  double rear_cells = 0;     // Over all layers: where a seam link could be open.
  double rear_clusters = 0;  // Those that get an anchor for touching the side.
  double seam_links = 0;     // That are open; as many lead from one plane to the next.

  // The bundles of links that one sheet adds to the plan of a step, and to that of a measurement.
  double step_bundles = 0;
  double seam_bundles = 0;
};

}  // namespace percolab

#endif  // COMMON_PHYSICS_DENSITIES_H_
