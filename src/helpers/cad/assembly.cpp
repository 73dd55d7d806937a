#include "helpers/cad/assembly.h"

#include "helpers/cad/patches.h"

#include <Quantity_ColorRGBA.hxx>
#include <TCollection_AsciiString.hxx>
#include <TDataStd_Name.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS_Iterator.hxx>
#include <XCAFDoc_ColorTool.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <map>
#include <tuple>

namespace
{

struct Part {
    std::string name;
    uint32_t mesh;
};

/* What a product says of its own solids, shells and faces, by their TShapes. */
struct Style {
    TDF_Label label;
    bool is_visible;
};
using Styles = std::unordered_map<const void *, Style>;

std::string name_of(const TDF_Label &label)
{
    Handle(TDataStd_Name) name;
    return label.FindAttribute(TDataStd_Name::GetID(), name)
               ? TCollection_AsciiString(name->Get()).ToCString()
               : "";
}

class Walk
{
  public:
    Walk(Builder *builder, const TDF_Label &any, const SolidNames &names, bool of_curves)
        : builder(builder), colors(XCAFDoc_DocumentTool::ColorTool(any)), names(names), of_curves(of_curves)
    {
    }

    /* `label` is a product, or a component that places one. */
    void place(const TDF_Label &label, uint32_t parent, CadColor inherited, int depth)
    {
        enum { MAX_NESTING = 1000 };
        if (depth > MAX_NESTING)
            builder_fail("its assemblies are over the limit of 1,000 levels of nesting");
        TDF_Label product = product_of(label);
        if (!colors->IsVisible(label) || !colors->IsVisible(product))
            return;
        CadColor color = color_of(label, color_of(product, inherited));
        gp_Trsf where = label == product ? gp_Trsf() : XCAFDoc_ShapeTool::GetLocation(label).Transformation();
        TDF_LabelSequence components;
        if (XCAFDoc_ShapeTool::GetComponents(product, components)) {
            add_components(name_of(product), parent, where, components, color, depth);
            return;
        }
        const std::vector<Part> &parts = parts_of(product, color);
        uint32_t node =
            add_node(name_of(product), parent, where, parts.size() == 1 ? parts[0].mesh : CAD_NONE);
        for (size_t i = 0; parts.size() > 1 && i < parts.size(); i++)
            add_node(parts[i].name.empty() ? name_of(product) + " " + std::to_string(i + 1) : parts[i].name,
                     node, gp_Trsf(), parts[i].mesh);
    }

    /* An IGES file is often a list of thousands of loose faces, which together are one part. */
    void add_components(const std::string &name, uint32_t parent, const gp_Trsf &where,
                        const TDF_LabelSequence &components, CadColor color, int depth)
    {
        std::vector<ColoredShape> loose;
        std::vector<TDF_Label> others;
        for (const TDF_Label &component : components) {
            TopoDS_Shape shape = XCAFDoc_ShapeTool::GetShape(component);
            if (shape.IsNull() || shape.ShapeType() < TopAbs_FACE)
                others.push_back(component);
            else if (colors->IsVisible(component) && colors->IsVisible(product_of(component)))
                gather(shape, {}, color_of(component, color_of(product_of(component), color)), loose,
                       nullptr);
        }
        bool is_needed = depth > 0 || !loose.empty();
        uint32_t node = is_needed ? add_node(name, parent, where, add_mesh_of(builder, loose)) : parent;
        for (const TDF_Label &component : others)
            place(component, node, color, depth + 1);
    }

  private:
    static TDF_Label product_of(const TDF_Label &label)
    {
        TDF_Label product = label;
        XCAFDoc_ShapeTool::GetReferredShape(label, product);
        return product;
    }

    CadColor color_of(const TDF_Label &label, CadColor otherwise) const
    {
        Quantity_ColorRGBA color;
        if (!colors->GetColor(label, of_curves ? XCAFDoc_ColorCurv : XCAFDoc_ColorSurf, color) &&
            !colors->GetColor(label, XCAFDoc_ColorGen, color))
            return otherwise;
        double rgb[3];
        color.GetRGB().Values(rgb[0], rgb[1], rgb[2], Quantity_TOC_sRGB);
        return {true, {float(rgb[0]), float(rgb[1]), float(rgb[2])}, color.Alpha()};
    }

    uint32_t add_node(const std::string &name, uint32_t parent, const gp_Trsf &where, uint32_t mesh)
    {
        double matrix[12];
        for (int i = 0; i < 12; i++)
            matrix[i] = where.Value(i / 4 + 1, i % 4 + 1);
        return builder_add_node(builder, name.empty() ? "part" : name.c_str(), parent, matrix, mesh);
    }

    /* Collects faces in the colours of the nearest shapes above them. Solids become `parts`, if there are
     * any. */
    void gather(const TopoDS_Shape &shape, const Styles &styles, CadColor color,
                std::vector<ColoredShape> &found, std::vector<Part> *parts)
    {
        auto style = styles.find(shape.TShape().get());
        if (style != styles.end() && !style->second.is_visible)
            return;
        color = style == styles.end() ? color : color_of(style->second.label, color);
        if (shape.ShapeType() == (of_curves ? TopAbs_EDGE : TopAbs_FACE)) {
            found.push_back({shape, color});
        } else if (shape.ShapeType() == TopAbs_SOLID && parts) {
            std::vector<ColoredShape> own;
            gather(shape, styles, color, own, nullptr);
            auto name = names.find(shape.TShape().get());
            add_part(name == names.end() ? "" : name->second, own, *parts);
        } else if (shape.ShapeType() < TopAbs_EDGE) {
            for (TopoDS_Iterator child(shape); child.More(); child.Next())
                gather(child.Value(), styles, color, found, parts);
        }
    }

    void add_part(const std::string &name, const std::vector<ColoredShape> &shapes, std::vector<Part> &parts)
    {
        uint32_t mesh = add_mesh_of(builder, shapes);
        if (mesh != CAD_NONE)
            parts.push_back({name, mesh});
    }

    /* Copies of a product share its meshes, unless they differ in colour. */
    const std::vector<Part> &parts_of(const TDF_Label &product, CadColor color)
    {
        auto [known, is_new] = made.try_emplace(
            {product.Tag(), color.is_given, color.rgb[0], color.rgb[1], color.rgb[2], color.alpha});
        TopoDS_Shape whole = XCAFDoc_ShapeTool::GetShape(product);
        if (!is_new || whole.IsNull())
            return known->second;
        Styles styles;
        TDF_LabelSequence labels;
        XCAFDoc_ShapeTool::GetSubShapes(product, labels);
        for (const TDF_Label &label : labels)
            styles[XCAFDoc_ShapeTool::GetShape(label).TShape().get()] = {label, colors->IsVisible(label)};
        std::vector<ColoredShape> rest;
        gather(whole, styles, color, rest, &known->second);
        add_part("", rest, known->second);
        return known->second;
    }

    Builder *builder;
    Handle(XCAFDoc_ColorTool) colors;
    const SolidNames &names;
    bool of_curves;
    std::map<std::tuple<int, bool, float, float, float, float>, std::vector<Part>> made;
};

} // namespace

void add_assemblies(Builder *builder, const TDF_LabelSequence &roots, const SolidNames &names, bool of_curves)
{
    Walk(builder, roots.First(), names, of_curves)
        .add_components(of_curves ? "curves" : "surfaces", CAD_NONE, gp_Trsf(), roots, {}, 0);
}
