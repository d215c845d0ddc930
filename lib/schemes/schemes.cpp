#include "schemes/schemes.hpp"

#include "noise/stage_noise.hpp"
#include "rhs/term_set.hpp"
#include "schemes/collocated/scheme.hpp"
#include "schemes/staggered/scheme.hpp"

namespace binodal {
namespace {

template <class Kind>
double memory_of(const Model& model, bool noisy) {
  const std::vector<Tile> tiles = make_tiles(model.state_grid(), Kind::shape(model));
  return Kind::memory_needed(model) +
         (noisy ? StageNoise::memory_needed(model.terms().channels(), tiles) : 0);
}

}  // namespace

std::unique_ptr<Scheme> make_scheme(const Model& model) {
  if (model.grid().staggered) return std::make_unique<staggered::StaggeredScheme>(model);
  return std::make_unique<collocated::CollocatedScheme>(model);
}

double pass_memory_needed(const Model& model, bool noisy) {
  if (model.grid().staggered) return memory_of<staggered::StaggeredScheme>(model, noisy);
  return memory_of<collocated::CollocatedScheme>(model, noisy);
}

}  // namespace binodal
