// From a dimension known at run time to one known when compiling.
#pragma once

namespace binodal {

/// Calls use.template operator()<D>().
template <class Use>
void by_dimension(int dimension, Use&& use) {
  if (dimension == 1) use.template operator()<1>();
  if (dimension == 2) use.template operator()<2>();
  if (dimension == 3) use.template operator()<3>();
}

}  // namespace binodal
