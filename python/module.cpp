// govos._core, which the package's Python files wrap. They check the arrays' types and shapes.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "networks/networks.h"
#include "stream.h"

namespace nb = nanobind;

namespace govos {
namespace {

using Samples = nb::ndarray<nb::ro, nb::ndim<2>, nb::device::cpu>;
using Canvas = nb::ndarray<std::uint8_t, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

/// govos._core.Picture: a Picture, and the arrays that it lies in.
struct HeldPicture {
  std::vector<Samples> planes;
  Picture picture;
};

Size sizeOf(const auto& array) {
  const auto side = [&](int axis) {
    return static_cast<int>(std::min<std::size_t>(array.shape(axis), kMaxSide + 1));
  };
  return {side(1), side(0)};
}

/// The log2 of a subsampling, which may have rounded up.
int shiftOf(int full, int subsampled) {
  int shift = 0;
  while (shift < 2 && ((full - 1) >> shift) + 1 > subsampled) ++shift;
  if ((full - 1) >> shift >= subsampled) throw Error("A picture's planes do not fit each other.");
  return shift;
}

/// One plane is grey. Three are RGB, or with a matrix's `weights` of red and blue YUV.
HeldPicture pictureOf(std::vector<Samples> planes, std::tuple<float, float> weights, int depth,
                      bool limited, float pixelAspect) {
  if (planes.size() != 1 && planes.size() != 3) throw Error("A picture has one plane or three.");
  const auto [kr, kb] = weights;
  const Size size = sizeOf(planes[0]);
  if (std::min(size.width, size.height) < 1 || std::max(size.width, size.height) > kMaxSide)
    throw Error("A picture's sides must be from 1 to 8192 pixels.");
  Picture picture{.model = planes.size() == 1 ? ColourModel::Grey
                           : kr > 0           ? ColourModel::Yuv
                                              : ColourModel::Rgb,
                  .region = {0, 0, size.width, size.height},
                  .pixelAspect = pixelAspect};
  if (kr > 0) std::tie(picture.kr, picture.kb) = weights;
  const auto unit = static_cast<float>(1 << (depth - 8));
  for (std::size_t c = 0; c < planes.size(); ++c) {
    const Samples& plane = planes[c];
    const auto bytes = static_cast<int>(plane.itemsize());
    picture.components[c] = {static_cast<const std::uint8_t*>(plane.data()),
                             plane.stride(0) * bytes,
                             static_cast<int>(plane.stride(1)) * bytes,
                             bytes > 1 ? SampleType::U16 : SampleType::U8,
                             shiftOf(size.width, sizeOf(plane).width),
                             shiftOf(size.height, sizeOf(plane).height)};
    const bool chroma = picture.model == ColourModel::Yuv && c > 0;
    picture.offset[c] = unit * (chroma ? 128.0F : limited ? 16.0F : 0);
    picture.range[c] = !limited ? 256 * unit - 1 : unit * (chroma ? 224.0F : 219.0F);
  }
  return {std::move(planes), picture};
}

nb::tuple tupleOf(Rect box) {
  return nb::make_tuple(box.x, box.y, box.width, box.height);
}

nb::tuple pull(Stream& stream, const HeldPicture& held, const Canvas& mask, const Canvas& labels) {
  const Size size = held.picture.region.size();
  if (sizeOf(mask) != size || sizeOf(labels) != size)
    throw Error("A mask has another size than its picture.");
  Object whole;
  std::vector<LineCounter::Crossing> crossings;
  {
    const nb::gil_scoped_release released;
    whole = stream.pull(held.picture, {mask.data(), size.width, size},
                        {labels.data(), size.width, size}, crossings);
  }
  nb::list objects;
  for (const Instance& object : stream.report().instances()) {
    objects.append(nb::make_tuple(object.id, object.label, nameOf(stream.report().classOf(object)),
                                  tupleOf(object.box), object.area, object.confidence,
                                  nb::make_tuple(object.velocityX, object.velocityY)));
  }
  nb::list crossed;
  for (const auto& [line, direction, id] : crossings)
    crossed.append(nb::make_tuple(line, id, direction));
  return nb::make_tuple(whole.confidence, objects, crossed);
}

std::string networksFor(const Keywords& keywords) {
  const Appearance wanted = appearanceFor(keywords.settings, ExtraSettings(keywords.extras));
  return wanted == Appearance::None ? "" : wanted == Appearance::Sam2 ? "sam2" : "trunk";
}

}  // namespace
}  // namespace govos

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace govos;
  using Released = nb::call_guard<nb::gil_scoped_release>;
  module.attr("version") = GOVOS_VERSION;
  const nb::exception<Error> error(module, "Error", PyExc_ValueError);
  nb::class_<HeldPicture>(module, "Picture").def(nb::new_(&pictureOf));
  nb::class_<Keywords>(module, "Keywords")
      .def(nb::init<const nb::dict&>())
      .def("networks", networksFor)
      .def("use_folders",
           [](Keywords& keywords, const std::string& own, const std::string& fetched) {
             keywords.extras.ownNetworks = own;
             keywords.extras.fetchedNetworks = fetched;
           });
  nb::class_<Stream>(module, "Stream")
      .def(nb::init<const Keywords&>(), Released())
      .def("warning", [](const Stream& stream) { return stream.report().warning(); })
      .def(
          "push",
          [](Stream& stream, const HeldPicture& held, double seconds, double interval) {
            stream.push(held.picture, seconds, interval);
          },
          Released())
      .def("ready", &Stream::ready)
      .def("waiting", &Stream::waiting)
      .def("pull", pull)
      .def("drain", &Stream::drain, Released())
      .def("reset", &Stream::reset, Released());
}
