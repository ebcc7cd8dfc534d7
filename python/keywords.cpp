#include "keywords.h"

#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <climits>
#include <sstream>

#include "frame/selection.h"

namespace nb = nanobind;

namespace govos {
namespace {

/// Takes keywords out of a dictionary, so that the unknown ones are left.
class Reader {
 public:
  explicit Reader(const nb::dict& given) { rest_.update(given); }

  template <typename T>
  void number(const char* name, T& target, double least, double most) {
    const nb::object value = take(name);
    if (value.is_none()) return;
    const char* wanted = std::is_integral_v<T> ? "an int" : "a number";
    double read = 0;
    if (nb::isinstance<nb::bool_>(value) ||
        !nb::hasattr(value, std::is_integral_v<T> ? "__index__" : "__float__") ||
        !nb::try_cast(value, read))
      refuse(name, wanted, value);
    if (!(read >= least && read <= most)) {
      std::ostringstream text;
      text << name << " must be from " << least << " to " << most << ", not " << read << '.';
      throw Error(text.str());
    }
    target = static_cast<T>(read);
  }

  void flag(const char* name, bool& target) {
    const nb::object value = take(name);
    if (!value.is_none() && !nb::try_cast(value, target)) refuse(name, "a bool", value);
  }

  void text(const char* name, std::string& target) {
    const nb::object value = take(name);
    if (!value.is_none() && !nb::try_cast(value, target)) refuse(name, "a str", value);
  }

  /// The nicks are in the order of the enumeration.
  template <typename Enum>
  void choice(const char* name, Enum& target, std::initializer_list<std::string_view> nicks) {
    std::string nick(std::data(nicks)[static_cast<int>(target)]);
    text(name, nick);
    target = static_cast<Enum>(indexOf(name, nick, nicks));
  }

  /// Nicks with + between them. Each is a bit, from the lowest on.
  void flags(const char* name, unsigned& target, std::initializer_list<std::string_view> nicks) {
    std::string all;
    text(name, all);
    if (!all.empty()) target = 0;
    std::istringstream parts(all);
    for (std::string nick; std::getline(parts, nick, '+');)
      target |= 1U << indexOf(name, nick, nicks);
  }

  nb::object take(const char* name) { return rest_.attr("pop")(name, nb::none()); }

  void finish() const {
    if (nb::len(rest_) == 0) return;
    const std::string name = nb::repr(rest_.keys()[0]).c_str();
    throw nb::type_error(("govos has no keyword " + name + ".").c_str());
  }

 private:
  [[noreturn]] static void refuse(const std::string& name, const char* wanted, nb::handle value) {
    throw nb::type_error(
        (name + " must be " + wanted + ", not " + nb::inst_name(value).c_str() + ".").c_str());
  }

  static int indexOf(const std::string& name, const std::string& nick,
                     std::initializer_list<std::string_view> nicks) {
    const auto* found = std::ranges::find(nicks, nick);
    if (found != nicks.end()) return static_cast<int>(found - nicks.begin());
    std::string known;
    for (const std::string_view one : nicks) known.append(known.empty() ? "" : ", ").append(one);
    throw Error(name + ": " + excerpt(nick) + " is none of " + known + ".");
  }

  nb::dict rest_;
};

void readSettings(Reader& reader, Settings& settings) {
  reader.choice("method", settings.method, {"anchored", "spectral"});
  reader.choice("preset", settings.preset, {"fast", "balanced", "quality", "best"});
  reader.number("lookahead", settings.lookahead, kWholeShot, 300);
  reader.number("radius", settings.radius, 0, kMaxRadius);
  reader.number("sigma", settings.sigma, 0.01, 1000);
  reader.number("threads", settings.threads, 0, 64);
  reader.number("memory_limit", settings.memoryLimitMiB, 1, UINT_MAX);
  int backend = 0;
  reader.choice("backend", backend, {"auto", "cpu", "reference"});
  if (backend == 2) settings.backend = CpuBackend::Reference;

  SpectralSettings& spectral = settings.spectral;
  reader.flags("features", spectral.features, {"motion", "color", "prior", "appearance"});
  reader.number("ridge", spectral.ridge, 0, 1e9);
  reader.choice("regression", spectral.regression, {"frame", "window"});
  reader.choice("form", spectral.form, {"product", "additive"});
  reader.number("alpha", spectral.alpha, 1e-6, 1e6);
  reader.number("iterations", spectral.iterations, 1, 10000);
  reader.choice("init", spectral.start, {"gaussian", "uniform", "random", "prior"});
  reader.flag("extra_steps", spectral.extraSteps);
}

void readExtras(Reader& reader, ExtraSettings::State& extras) {
  reader.choice("appearance", extras.appearance, {"auto", "none", "light", "full", "sam2"});
  reader.choice("inference_provider", extras.inferenceProvider,
                {"auto", "cpu", "cuda", "openvino"});
  reader.number("cuda_device_id", extras.cudaDevice, 0, INT_MAX);

  ExtraSettings::State::Model& model = extras.model;
  reader.text("model", model.file);
  reader.text("model_mean", model.mean);
  reader.text("model_deviation", model.deviation);
  reader.choice("model_output", model.output, {"probability", "log-odds"});
  reader.text("model_classes", model.classes);
  reader.text("model_output_name", model.outputName);

  ExtraSettings::State::Objects& objects = extras.objects;
  reader.text("ignore", objects.ignore);
  reader.text("min_area", objects.minArea);
  reader.flag("identities", objects.identities);
  reader.number("max_objects", objects.maxObjects, 0, INT_MAX);
  reader.number("sensitivity", objects.sensitivity, 0, 1);
  reader.text("classes", objects.classes);
  reader.text("keep", objects.keep);
  reader.text("drop", objects.drop);
}

PromptSchedule::LabelPicture labelsOf(nb::handle array) {
  const auto labels = nb::cast<nb::ndarray<std::uint8_t, nb::ndim<2>, nb::c_contig>>(array);
  const Size size{static_cast<int>(labels.shape(1)), static_cast<int>(labels.shape(0))};
  return Selection({.kind = Prompt::Mask, .mask = {labels.data(), size.width, size}}).labels;
}

}  // namespace

Keywords::Keywords(const nb::dict& given) {
  Reader reader(given);
  readSettings(reader, settings);
  readExtras(reader, extras);
  reader.number("threshold", style.threshold, 0, 1);
  reader.number("feather", style.feather, 0, 256);
  reader.flag("invert", style.invert);
  reader.text("lines", lines);
  reader.text("select", select);
  if (const nb::object arrays = reader.take("select_masks"); !arrays.is_none()) {
    for (const nb::handle array : arrays) masks.push_back(labelsOf(array));
  }
  reader.finish();
  if (!lines.empty() && !extras.objects.identities) throw Error("lines needs identities=True.");
}

}  // namespace govos
