/* The three steps through OpenCASCADE: parse the file, transfer it into an XCAF document of exact shapes, and
 * mesh those. */
#include "helpers/cad/assembly.h"
extern "C" {
#include "helpers/answer.h"
}

#include <BRepBndLib.hxx>
#include <BRepMesh_IncrementalMesh.hxx>
#include <BRep_Builder.hxx>
#include <IGESCAFControl_Reader.hxx>
#include <Interface_InterfaceModel.hxx>
#include <Message.hxx>
#include <Message_ProgressIndicator.hxx>
#include <OSD_Parallel.hxx>
#include <OSD_ThreadPool.hxx>
#include <STEPCAFControl_Reader.hxx>
#include <StepShape_SolidModel.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TDocStd_Document.hxx>
#include <TopExp_Explorer.hxx>
#include <TransferBRep.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XCAFDoc_DocumentTool.hxx>
#include <XCAFDoc_ShapeTool.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <sstream>
#include <string_view>

namespace
{

class Meter : public Message_ProgressIndicator
{
    double shown = 0;

    void Show(const Message_ProgressScope &, bool) override
    {
        if (GetPosition() > shown + 0.01)
            send_progress(shown = GetPosition());
    }
};

void check_parsed(Builder *builder, IFSelect_ReturnStatus status,
                  const Handle(XSControl_WorkSession) & session, const std::string &format)
{
    if (status != IFSelect_RetDone || session->Model().IsNull())
        builder_fail(("cannot be read as " + format + ", and may be damaged").c_str());
    /* The transfer would follow the names of other files wherever they lead. */
    forbid_opening();
    int damaged = 0;
    for (int i = 1; i <= session->Model()->NbEntities(); i++)
        damaged += session->Model()->IsErrorEntity(i);
    if (damaged > 0)
        builder_warn(builder, (std::to_string(damaged) +
                               " of its entities are damaged or unknown, so parts may be missing")
                                  .c_str());
}

/* XCAF would name the solids too, but only along with every face, edge and vertex, which is slow. */
SolidNames solid_names(const Handle(Transfer_TransientProcess) & process)
{
    SolidNames names;
    for (int i = 1; i <= process->NbMapped(); i++) {
        auto solid = Handle(StepShape_SolidModel)::DownCast(process->Mapped(i));
        if (solid.IsNull() || solid->Name().IsNull())
            continue;
        std::string name = solid->Name()->ToCString();
        TopoDS_Shape shape = TransferBRep::ShapeResult(process->MapItem(i));
        if (!shape.IsNull() && name != "NONE")
            names[shape.TShape().get()] = name;
    }
    return names;
}

SolidNames read_step(Builder *builder, std::string_view text, Handle(TDocStd_Document) & document,
                     const Message_ProgressRange &progress)
{
    size_t start = text.find("ISO-10303-21");
    if (start == text.npos)
        builder_fail("does not start as a STEP file does, with ISO-10303-21");
    if (text.rfind("END-ISO-10303-21") == text.npos)
        builder_fail("the file is cut off: it does not end in END-ISO-10303-21");
    /* Taking it apart again would be time for nothing, since the process soon ends. */
    static STEPCAFControl_Reader reader;
    reader.SetLayerMode(false);
    reader.SetPropsMode(false);
    reader.SetGDTMode(false);
    reader.SetMatMode(false);
    reader.SetViewMode(false);
    std::istringstream stream{std::string(text.substr(start))};
    IFSelect_ReturnStatus status = reader.ChangeReader().ReadStream("input", stream);
    check_parsed(builder, status, reader.Reader().WS(), "STEP");
    reader.Transfer(document, progress);
    if (!reader.ExternFiles().IsEmpty())
        builder_warn(builder,
                     "left out the parts that it keeps in other files; export the assembly as one file");
    return solid_names(reader.Reader().WS()->TransferReader()->TransientProcess());
}

void read_iges(Builder *builder, std::string_view text, Handle(TDocStd_Document) & document,
               const Message_ProgressRange &progress)
{
    /* The last card counts the others: S, G, D and P, each with seven digits, and then has a T in column 73.
     */
    std::string_view end = text.substr(0, text.find_last_not_of(std::string_view(" \r\n\x1a\0", 5)) + 1);
    if (end.size() < 80 || end[end.size() - 8] != 'T')
        builder_fail("the file is cut off, or is no IGES: it does not end in a terminate section");
    static IGESCAFControl_Reader reader;
    reader.SetReadVisible(true);
    IFSelect_ReturnStatus status = reader.ReadFile("/dev/stdin");
    check_parsed(builder, status, reader.WS(), "IGES");
    reader.Transfer(document, progress);
}

/* The angle keeps small holes round, and their area and volume within 0.3%. The distance does so for large,
 * gentle curves. */
void mesh(const TopoDS_Shape &all, const Message_ProgressRange &progress)
{
    Bnd_Box box;
    BRepBndLib::Add(all, box, false);
    IMeshTools_Parameters fineness;
    fineness.Angle = 0.25;
    fineness.AngleInterior = 0.5;
    fineness.Deflection =
        box.IsVoid() || box.IsOpen() ? 1 : std::max(4e-4 * std::sqrt(box.SquareExtent()), 1e-6);
    fineness.InParallel = true;
    BRepMesh_IncrementalMesh mesher(all, fineness, progress);
}

void read(Builder *builder, std::string_view text, bool is_iges)
{
    Handle(Meter) meter = new Meter;
    Message_ProgressScope steps(meter->Start(), nullptr, 2);
    static Handle(TDocStd_Document) document = new TDocStd_Document("BinXCAF");
    XCAFDoc_DocumentTool::Set(document->Main(), false);
    SolidNames names;
    if (is_iges)
        read_iges(builder, text, document, steps.Next());
    else
        names = read_step(builder, text, document, steps.Next());

    TDF_LabelSequence roots;
    XCAFDoc_DocumentTool::ShapeTool(document->Main())->GetFreeShapes(roots);
    TopoDS_Compound all;
    BRep_Builder().MakeCompound(all);
    for (const TDF_Label &root : roots)
        BRep_Builder().Add(all, XCAFDoc_ShapeTool::GetShape(root));
    bool has_faces = TopExp_Explorer(all, TopAbs_FACE).More();
    bool has_curves = TopExp_Explorer(all, TopAbs_EDGE, TopAbs_FACE).More();
    if (!has_faces && !has_curves)
        builder_fail(
            text.find("DOCUMENT_FILE") != text.npos
                ? "keeps its parts in other files; export the assembly as one file"
            : text.find("TESSELLATED_") != text.npos
                ? "has only tessellated shapes, which need OpenCASCADE 7.7 or later; export it as STL or 3MF"
                : "has no surfaces or curves that OpenCASCADE can read");
    if (has_faces && has_curves)
        builder_warn(builder, "left out the curves that belong to no face");
    mesh(all, steps.Next());
    add_assemblies(builder, roots, names, !has_faces);
}

} // namespace

void cad_read(Builder *builder, const char *text, size_t size, bool is_iges, int threads)
{
    Message::DefaultMessenger()->ChangePrinters().Clear();
    OSD_Parallel::SetUseOcctThreads(true);
    OSD_ThreadPool::DefaultPool(threads);
    try {
        read(builder, {text, size}, is_iges);
    } catch (const Standard_OutOfMemory &) {
        builder_fail("out of memory; the file may be damaged");
    } catch (const std::bad_alloc &) {
        builder_fail("out of memory; the file may be damaged");
    } catch (const Standard_Failure &failure) {
        builder_fail(
            (std::string("OpenCASCADE cannot read it, and it may be damaged: ") + failure.GetMessageString())
                .c_str());
    }
}
