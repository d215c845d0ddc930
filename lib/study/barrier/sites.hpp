// Where to start a nucleus, and with what shape.
//
// Every part of the walls and solids is ranked by the classical barrier of a ball that it cuts. A
// nucleus starts at each of the best places that differ, and one in the bulk. An open side attracts
// a nucleus as a neutral wall does, so one that slides there is started again and kept in its place
// along that axis.
#pragma once

#include "study/barrier/metastable.hpp"

namespace binodal::barrier {

struct Site {
  Vector3 position;
  double radius;  ///< of the first guess
  bool is_on_surface = false;
};

/// Refuses a barrier.site or barrier.position that the box does not have. Does not communicate.
void refuse_absent_site(const Model& model);

/// Those that the settings ask for. Collective.
std::vector<Site> sites_to_try(const Landscape& landscape, const Metastable& metastable);

/// The change of the metastable density that puts a nucleus there, `magnified` in size.
Values seed_at(const Landscape& landscape, const Metastable& metastable, const Site& site,
               double magnified);

}  // namespace binodal::barrier
