#include "helpers/cad/patches.h"

#include <BRepGProp_Face.hxx>
#include <BRep_Tool.hxx>
#include <OSD_Parallel.hxx>
#include <Poly_Polygon3D.hxx>
#include <Poly_PolygonOnTriangulation.hxx>
#include <Poly_Triangulation.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Edge.hxx>
#include <unordered_set>

namespace
{

struct Arrays {
    std::vector<double> positions;
    std::vector<float> normals;
    std::vector<uint32_t> corners, edge_ends;

    void add_position(const gp_Pnt &point)
    {
        positions.insert(positions.end(), {point.X(), point.Y(), point.Z()});
    }
};

/* The normals are the exact surface's, which is what makes a coarse cylinder look round. */
void read_face(const TopoDS_Face &face, Arrays &out)
{
    TopLoc_Location location;
    const Handle(Poly_Triangulation) &mesh = BRep_Tool::Triangulation(face, location);
    if (mesh.IsNull())
        return;
    bool has_surface = mesh->HasUVNodes() && !BRep_Tool::Surface(face).IsNull();
    BRepGProp_Face surface;
    if (has_surface)
        surface.Load(face);
    for (int i = 1; i <= mesh->NbNodes(); i++) {
        gp_Pnt point;
        gp_Vec normal;
        if (has_surface)
            surface.Normal(mesh->UVNode(i).X(), mesh->UVNode(i).Y(), point, normal);
        /* At a sphere's pole or a cone's tip there is none, and the triangles' own stands in. */
        normal *= normal.Magnitude() > 1e-10 ? 1 / normal.Magnitude() : 0;
        out.normals.insert(out.normals.end(), {float(normal.X()), float(normal.Y()), float(normal.Z())});
        out.add_position(mesh->Node(i).Transformed(location));
    }
    bool is_reversed = (face.Orientation() == TopAbs_REVERSED) != location.Transformation().IsNegative();
    for (int i = 1; i <= mesh->NbTriangles(); i++)
        for (int corner : {1, is_reversed ? 3 : 2, is_reversed ? 2 : 3})
            out.corners.push_back(uint32_t(mesh->Triangle(i).Value(corner) - 1));
}

/* An edge is kept once, by the first of its faces. The seam along a cylinder is no edge that anyone modelled.
 */
void read_edges(const TopoDS_Face &face, std::unordered_set<const void *> &seen, Arrays &out)
{
    TopLoc_Location location;
    const Handle(Poly_Triangulation) &mesh = BRep_Tool::Triangulation(face, location);
    for (TopExp_Explorer each(face, TopAbs_EDGE); !mesh.IsNull() && each.More(); each.Next()) {
        const TopoDS_Edge &edge = TopoDS::Edge(each.Current());
        if (BRep_Tool::Degenerated(edge) || BRep_Tool::IsClosed(edge, face) ||
            !seen.insert(edge.TShape().get()).second)
            continue;
        const Handle(Poly_PolygonOnTriangulation) &polygon =
            BRep_Tool::PolygonOnTriangulation(edge, mesh, location);
        for (int i = 1; !polygon.IsNull() && i < polygon->NbNodes(); i++)
            out.edge_ends.insert(out.edge_ends.end(),
                                 {uint32_t(polygon->Node(i) - 1), uint32_t(polygon->Node(i + 1) - 1)});
    }
}

void read_curve(const TopoDS_Edge &edge, Arrays &out)
{
    TopLoc_Location location;
    const Handle(Poly_Polygon3D) &polygon = BRep_Tool::Polygon3D(edge, location);
    for (int i = 1; !polygon.IsNull() && i <= polygon->NbNodes(); i++) {
        out.add_position(polygon->Nodes().Value(i).Transformed(location));
        if (i > 1)
            out.edge_ends.insert(out.edge_ends.end(), {uint32_t(i - 2), uint32_t(i - 1)});
    }
}

} // namespace

uint32_t add_mesh_of(Builder *builder, const std::vector<ColoredShape> &shapes)
{
    std::vector<Arrays> arrays(shapes.size());
    OSD_Parallel::For(0, int(shapes.size()), [&](int i) {
        const TopoDS_Shape &shape = shapes[size_t(i)].shape;
        if (shape.ShapeType() == TopAbs_FACE)
            read_face(TopoDS::Face(shape), arrays[size_t(i)]);
        else
            read_curve(TopoDS::Edge(shape), arrays[size_t(i)]);
    });
    std::unordered_set<const void *> seen;
    std::vector<CadPatch> patches;
    for (size_t i = 0; i < shapes.size(); i++) {
        Arrays &own = arrays[i];
        bool is_face = shapes[i].shape.ShapeType() == TopAbs_FACE;
        if (is_face)
            read_edges(TopoDS::Face(shapes[i].shape), seen, own);
        if (own.positions.empty() && is_face)
            builder_warn(builder, "left out faces that OpenCASCADE could not mesh");
        if (!own.positions.empty())
            patches.push_back({own.positions.data(), is_face ? own.normals.data() : nullptr,
                               own.positions.size() / 3, own.corners.data(), own.edge_ends.data(),
                               own.corners.size(), own.edge_ends.size(), shapes[i].color});
    }
    return patches.empty() ? CAD_NONE : builder_add_mesh(builder, patches.data(), patches.size());
}
