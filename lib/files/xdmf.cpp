#include "files/xdmf.hpp"

#include "base/text.hpp"

namespace binodal {
namespace {

/// XDMF lists z, y, x.
template <class Text>
std::string slowest_first(const Text& text_of_axis) {
  return text_of_axis(2) + ' ' + text_of_axis(1) + ' ' + text_of_axis(0);
}

// ParaView lays XDMF's 2D meshes in the y-z plane, and has none in 1D. So the mesh is always 3D,
// with one cell as thick as Δx in each direction that the grid lacks.
std::string mesh(const Grid& grid) {
  const auto nodes = [&](int axis) { return std::to_string(grid.cells[axis] + 1); };
  const auto spacing = [&](int axis) {
    return exact(grid.spacing[axis < grid.dimension ? axis : 0]);
  };
  const auto triple = [](const std::string& numbers) {
    return R"(   <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">)" +
           numbers + "</DataItem>\n";
  };
  return R"(  <Topology TopologyType="3DCoRectMesh" Dimensions=")" + slowest_first(nodes) +
         "\"/>\n  <Geometry GeometryType=\"ORIGIN_DXDYDZ\">\n" + triple("0 0 0") +
         triple(slowest_first(spacing)) + "  </Geometry>\n";
}

}  // namespace

// XDMF can also join components into a vector, but two of ParaView's three readers ignore that.
std::string xdmf_entry(const Grid& grid, const std::string& file, double time,
                       const std::map<std::string, Precision>& datasets) {
  const std::string cells =
      slowest_first([&](int axis) { return std::to_string(grid.cells[axis]); });
  std::string text =
      " <Grid GridType=\"Uniform\">\n  <Time Value=\"" + exact(time) + "\"/>\n" + mesh(grid);
  for (const auto& [name, precision] : datasets) {
    const bool vector = name == "velocity";
    if (name.starts_with("velocity_") && datasets.contains("velocity")) continue;
    // These would be shown half a cell off.
    if (name.starts_with("face_") || name.starts_with("edge_")) continue;
    text += R"(  <Attribute Name=")" + name + R"(" AttributeType=")" +
            (vector ? "Vector" : "Scalar") + "\" Center=\"Cell\">\n   <DataItem Dimensions=\"" +
            cells + (vector ? " 3" : "") + R"(" NumberType="Float" Precision=")" +
            (precision == Precision::kSingle ? "4" : "8") + R"(" Format="HDF">)" + file + ":/" +
            name + "</DataItem>\n  </Attribute>\n";
  }
  return text + " </Grid>\n";
}

std::string xdmf_document(const std::string& entries) {
  return R"(<?xml version="1.0"?>
<Xdmf Version="3.0">
<Domain>
<Grid Name="fields" GridType="Collection" CollectionType="Temporal">
)" + entries +
         "</Grid>\n</Domain>\n</Xdmf>\n";
}

}  // namespace binodal
