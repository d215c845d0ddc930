#include "files/xdmf.hpp"

#include "base/text.hpp"

namespace binodal {
namespace {

/// XDMF lists z, y, x.
template <class Text>
std::string slowest_first(const Text& text_of_axis) {
  return text_of_axis(2) + ' ' + text_of_axis(1) + ' ' + text_of_axis(0);
}

std::string cell_attribute(const std::string& name, const std::string& type,
                           const std::string& content) {
  return R"(  <Attribute Name=")" + name + R"(" AttributeType=")" + type + R"(" Center="Cell">)" +
         '\n' + content + "  </Attribute>\n";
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

std::string xdmf_entry(const Grid& grid, const std::string& file, double time,
                       const std::map<std::string, Precision>& datasets) {
  const std::string cells =
      slowest_first([&](int axis) { return std::to_string(grid.cells[axis]); });
  const auto item = [&](const std::string& name) {
    const char* bytes = datasets.at(name) == Precision::kSingle ? "4" : "8";
    return R"(   <DataItem Dimensions=")" + cells + R"(" NumberType="Float" Precision=")" + bytes +
           R"(" Format="HDF">)" + file + ":/" + name + "</DataItem>\n";
  };

  std::string text =
      " <Grid GridType=\"Uniform\">\n  <Time Value=\"" + exact(time) + "\"/>\n" + mesh(grid);
  std::string components;
  int count = 0;
  for (const auto& [name, precision] : datasets) {
    if (name.starts_with("velocity_")) {
      components += item(name);
      ++count;
    }
  }
  const bool vector = count == grid.dimension;
  for (const auto& [name, precision] : datasets) {
    if (!vector || !name.starts_with("velocity_")) {
      text += cell_attribute(name, "Scalar", item(name));
    }
  }
  if (vector) {
    std::vector<std::string> terms = {"$0", "$1", "$2"};
    for (int axis = grid.dimension; axis < 3; ++axis) terms[axis] = "($0 - $0)";
    text += cell_attribute("velocity", "Vector",
                           R"(   <DataItem ItemType="Function" Function="JOIN()" +
                               joined(terms, ", ") + ")\" Dimensions=\"" + cells + " 3\">\n" +
                               components + "   </DataItem>\n");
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
