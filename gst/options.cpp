#include "options.h"

#include <array>

#include "elements.h"

namespace govos {
namespace {

template <std::size_t kCount>
GType registerEnum(const char* name, const std::array<GEnumValue, kCount>& values) {
  return g_enum_register_static(name, values.data());
}

constexpr std::array kOutputs{
    choice(Output::Meta, "meta", "The picture, untouched"),
    choice(Output::Alpha, "alpha", "The picture, with the mask as its alpha"),
    choice(Output::Mask, "mask", "The mask, as GRAY8"),
    choice(Output::Labels, "labels", "Each object's label, as GRAY8"), GEnumValue{}};
constexpr std::array kBackends{
    choice(BackendChoice::Auto, "auto", "CUDA if a device is right and faster, and otherwise cpu"),
    choice(BackendChoice::Cpu, "cpu", "Vector units and threads"),
    choice(BackendChoice::Reference, "reference", "Plain loops"),
    choice(BackendChoice::Cuda, "cuda", "An NVIDIA GPU"), GEnumValue{}};
constexpr std::array kAppearances{
    choice(Appearance::Auto, "auto",
           "By the preset. Light and full only as far as they are installed"),
    choice(Appearance::None, "none", "Motion and colour alone"),
    choice(Appearance::Light, "light", "A network tells things from stuff, and outlines them"),
    choice(Appearance::Full, "full", "The same with larger views and more key frames"),
    choice(Appearance::Sam2, "sam2", "Full, after which SAM 2.1 outlines each track again"),
    GEnumValue{}};
constexpr std::array kProviders{
    choice(InferenceProvider::Auto, "auto",
           "An accelerator if one starts and is right, and otherwise cpu"),
    choice(InferenceProvider::Cpu, "cpu", "The CPU, with 8-bit weights"),
    choice(InferenceProvider::Cuda, "cuda", "An NVIDIA GPU"),
    choice(InferenceProvider::OpenVino, "openvino", "An Intel GPU, or else the CPU"), GEnumValue{}};
constexpr std::array kModelOutputs{
    choice(ModelOutput::Probability, "probability", "From 0 to 1"),
    choice(ModelOutput::LogOdds, "log-odds", "Before a sigmoid or softmax"), GEnumValue{}};
constexpr std::array kMethods{
    choice(Method::Anchored, "anchored", "Labels anchored to independent motion"),
    choice(Method::Spectral, "spectral", "GO-VOS as published"), GEnumValue{}};
constexpr std::array kRegressions{
    choice(Regression::PerFrame, "frame", "One for each frame (the paper's Problem 3)"),
    choice(Regression::PerWindow, "window", "One for all frames (Problem 2)"), GEnumValue{}};
constexpr std::array kForms{
    choice(Form::Product, "product", "Propagate, and then project"),
    choice(Form::Additive, "additive", "Add the two, weighted by alpha (Problem 1)"), GEnumValue{}};
constexpr std::array kStarts{choice(Start::Gaussian, "gaussian", "A Gaussian in the centre"),
                             choice(Start::Uniform, "uniform", "All ones"),
                             choice(Start::Random, "random", "Noise, the same in every run"),
                             choice(Start::Prior, "prior", "The mean of the priors"), GEnumValue{}};
constexpr std::array kFeatures{
    GFlagsValue{MotionFeature, "Flow along both chains", "motion"},
    GFlagsValue{ColourFeature, "Colour along both chains", "color"},
    GFlagsValue{PriorFeature, "Priors along both chains", "prior"},
    GFlagsValue{AppearanceFeature, "The networks' object along both chains", "appearance"},
    GFlagsValue{}};

void describeStats(Options& options, GValue* value) {
  const Stats& stats = options.stats;
  const auto perFrame = [&](double seconds) {
    return stats.frames == 0 ? 0 : static_cast<guint64>(seconds * GST_SECOND) / stats.frames;
  };
  const StageTimes& stages = stats.stages;
  g_value_take_boxed(
      value,
      gst_structure_new(
          "govos-stats", "frames", G_TYPE_UINT64, stats.frames, "reused", G_TYPE_UINT64,
          stats.reused, "backend", G_TYPE_STRING, stats.backend, "frame-time", G_TYPE_UINT64,
          perFrame(stats.seconds), "read-time", G_TYPE_UINT64, perFrame(stages.read),
          "evidence-time", G_TYPE_UINT64, perFrame(stages.evidence), "chains-time", G_TYPE_UINT64,
          perFrame(stages.chains), "propagate-time", G_TYPE_UINT64, perFrame(stages.propagate),
          "regress-time", G_TYPE_UINT64, perFrame(stages.regress), "render-time", G_TYPE_UINT64,
          perFrame(stages.render), "appearance", G_TYPE_STRING,
          kAppearances.at(static_cast<int>(stats.appearance)).value_nick, "inference-provider",
          G_TYPE_STRING, kProviders.at(static_cast<int>(stats.inferenceProvider)).value_nick,
          "key-frames", G_TYPE_UINT64, stats.keyFrames, "appearance-time", G_TYPE_UINT64,
          perFrame(stats.networkSeconds), nullptr));
}

void addEngineProperties(PropertyTable<Options>& table) {
  table.addEnum({"method", "Method", "How labels are found"}, GOVOS_MEMBER(engine.settings.method),
                registerEnum("GstGovosMethod", kMethods));
  table.addEnum({"preset", "Preset", "How much work a frame is worth"},
                GOVOS_MEMBER(engine.settings.preset), presetType());
  table.addEnum({"appearance", "Appearance", "What is known of how things look"},
                GOVOS_MEMBER(engine.extras.appearance),
                registerEnum("GstGovosAppearance", kAppearances));
  table.addText({"ignore", "Ignore",
                 "Zones in which nothing starts an object: X,Y,W,H or X,Y,X,Y,X,Y..., in pixels or "
                 "with %, and with ; between them"},
                GOVOS_MEMBER(engine.extras.objects.ignore));
  table.addText(
      {"min-area", "Minimum area", "Smaller specks are dropped: pixels, or a share with %"},
      GOVOS_MEMBER(engine.extras.objects.minArea));
  table.addNumber(
      {"lookahead", "Lookahead", "Frames to wait for (0 = no delay, -1 = the whole shot)"},
      GOVOS_MEMBER(engine.settings.lookahead), kWholeShot, 300);
  table.addNumber(
      {"radius", "Radius", "Steps along a flow chain (0 = 3 for anchored, 5 for spectral)"},
      GOVOS_MEMBER(engine.settings.radius), 0, kMaxRadius);
  table.addNumber({"sigma", "Sigma", "Width of the Gaussian over those steps, in frames"},
                  GOVOS_MEMBER(engine.settings.sigma), 0.01, 1000.0);
  table.addNumber({"memory-limit", "Memory limit", "MiB that a whole shot may take (lookahead=-1)"},
                  GOVOS_MEMBER(engine.settings.memoryLimitMiB), 1U, G_MAXUINT);
  table.addEnum({"backend", "Back end", "What propagates and regresses"},
                GOVOS_MEMBER(engine.backend), registerEnum("GstGovosBackend", kBackends));
  table.addNumber({"threads", "Threads", "Threads to use (0 = one for each usable core, up to 8)"},
                  GOVOS_MEMBER(engine.settings.threads), 0, 64);
  table.addEnum({"inference-provider", "Inference provider", "What runs the large networks"},
                GOVOS_MEMBER(engine.extras.inferenceProvider),
                registerEnum("GstGovosInferenceProvider", kProviders));
  table.addNumber({"cuda-device-id", "CUDA device", "The GPU to use"},
                  GOVOS_MEMBER(engine.extras.cudaDevice), 0, G_MAXINT);
}

void addModelProperties(PropertyTable<Options>& table) {
  table.addText({"model", "Model", "An ONNX segmentation network, which then draws the outlines"},
                GOVOS_MEMBER(engine.extras.model.file));
  table.addText({"model-mean", "Model's mean",
                 "Taken from RGB in 0..1: one number or three (default ImageNet's)"},
                GOVOS_MEMBER(engine.extras.model.mean));
  table.addText(
      {"model-deviation", "Model's deviation", "What that is then divided by (default ImageNet's)"},
      GOVOS_MEMBER(engine.extras.model.deviation));
  table.addEnum({"model-output", "Model's output", "What the model gives"},
                GOVOS_MEMBER(engine.extras.model.output),
                registerEnum("GstGovosModelOutput", kModelOutputs));
  table.addText({"model-classes", "Model's classes",
                 "Those that are the object, such as 15,8 (default all but 0)"},
                GOVOS_MEMBER(engine.extras.model.classes));
  table.addText({"model-output-name", "Model's output's name",
                 "The output that is the mask (default the first that has a mask's shape)"},
                GOVOS_MEMBER(engine.extras.model.outputName));
}

void addObjectProperties(PropertyTable<Options>& table) {
  constexpr GParamFlags kFlags = PropertyTable<Options>::kFlags;
  table.addSwitch({"identities", "Identities", "Tell the objects apart"},
                  GOVOS_MEMBER(engine.extras.objects.identities));
  table.addNumber(
      {"max-objects", "Most objects", "Keep only so many, the most prominent (0 = all)"},
      GOVOS_MEMBER(engine.extras.objects.maxObjects), 0, G_MAXINT);
  table.addNumber(
      {"sensitivity", "Sensitivity", "Higher confirms more objects, and 1 confirms all"},
      GOVOS_MEMBER(engine.extras.objects.sensitivity), 0.0, 1.0);
  table.addText(
      {"classes", "Classes",
       "Keep only these: person, animal, vehicle or other, with commas between (empty = all)"},
      GOVOS_MEMBER(engine.extras.objects.classes));
  table.addText({"keep", "Keep", "Keep only the objects with these ids, such as 3,5 (empty = all)"},
                GOVOS_MEMBER(engine.extras.objects.keep));
  table.addText({"drop", "Drop", "Leave out the objects with these ids"},
                GOVOS_MEMBER(engine.extras.objects.drop));
  table.addText({"lines", "Lines",
                 "Count the objects that cross these: NAME:X,Y,X,Y, in pixels or with %, and with "
                 "; between them"},
                GOVOS_MEMBER(lines));
  table.addOther(
      g_param_spec_string("select", "Select",
                          "Follow these objects alone: X,Y or X,Y,W,H, maybe with also or not "
                          "before it and @SECONDS "
                          "after, and with ; between them (empty = all movers)",
                          nullptr, kFlags),
      [](Options& options, const GValue* value) {
        const char* given = g_value_get_string(value);
        ChoiceRequest& request = options.request;
        request.text = given != nullptr ? given : "";
        if (!request.text.starts_with('@')) request.mask.reset();
        ++request.count;
      },
      [](Options& options, GValue* value) {
        g_value_set_string(value,
                           options.request.text.empty() ? nullptr : options.request.text.c_str());
      });
  table.addOther(
      g_param_spec_boxed("select-mask", "Select by mask",
                         "Follow the objects of a GRAY8 picture, which has a label for each",
                         GST_TYPE_SAMPLE, kFlags),
      [](Options& options, const GValue* value) {
        ChoiceRequest& request = options.request;
        request.mask = SampleRef(static_cast<GstSample*>(g_value_dup_boxed(value)));
        if (!request.text.starts_with('@')) request.text.clear();
        ++request.count;
      },
      [](Options& options, GValue* value) {
        g_value_set_boxed(value, options.request.mask.get());
      });
  table.addOther(
      gst_param_spec_array("select-masks", "Masks of select",
                           "A GRAY8 picture for each entry \"mask\" of select, which is set next",
                           g_param_spec_boxed("mask", "Mask", "Labels", GST_TYPE_SAMPLE, kFlags),
                           kFlags),
      [](Options& options, const GValue* value) {
        options.request.masks.clear();
        for (guint k = 0; k < gst_value_array_get_size(value); ++k) {
          options.request.masks.emplace_back(SampleRef(
              static_cast<GstSample*>(g_value_dup_boxed(gst_value_array_get_value(value, k)))));
        }
      },
      [](Options& options, GValue* value) {
        for (const auto& mask : options.request.masks) appendSample(value, mask.get());
      });
}

void addSpectralProperties(PropertyTable<Options>& table) {
  table.addFlags({"features", "Features", "Spectral: what labels are regressed on"},
                 GOVOS_MEMBER(engine.settings.spectral.features),
                 g_flags_register_static("GstGovosFeatures", kFeatures.data()));
  table.addNumber({"ridge", "Ridge", "Spectral: the regression's penalty, beta"},
                  GOVOS_MEMBER(engine.settings.spectral.ridge), 0.0, 1e9);
  table.addEnum({"regression", "Regression", "Spectral: which frames share a regression"},
                GOVOS_MEMBER(engine.settings.spectral.regression),
                registerEnum("GstGovosRegression", kRegressions));
  table.addEnum({"form", "Form", "Spectral: how propagation and projection combine"},
                GOVOS_MEMBER(engine.settings.spectral.form), registerEnum("GstGovosForm", kForms));
  table.addNumber({"alpha", "Alpha", "Spectral: the weight of the projection in the additive form"},
                  GOVOS_MEMBER(engine.settings.spectral.alpha), 1e-6, 1e6);
  table.addNumber({"iterations", "Iterations", "Spectral: power iterations for each frame"},
                  GOVOS_MEMBER(engine.settings.spectral.iterations), 1, 10000);
  table.addEnum({"init", "Start", "Spectral: the labels to start from"},
                GOVOS_MEMBER(engine.settings.spectral.start),
                registerEnum("GstGovosInit", kStarts));
  table.addSwitch({"extra-steps", "Extra steps",
                   "Spectral: a constant feature, scaling, clipping and a bias to the centre (off "
                   "= Algorithm 1)"},
                  GOVOS_MEMBER(engine.settings.spectral.extraSteps));
}

}  // namespace

void addProperties(PropertyTable<Options>& table) {
  table.addEnum({"output", "Output", "What the buffers hold; the mask meta is always attached"},
                GOVOS_MEMBER(output), registerEnum("GstGovosOutput", kOutputs));
  table.addNumber({"threshold", "Threshold", "The label above which a pixel is the object"},
                  GOVOS_MEMBER(style.threshold), 0.0, 1.0);
  table.addNumber({"feather", "Feather", "Radius of a blur on the mask, in pixels"},
                  GOVOS_MEMBER(style.feather), 0, 256);
  table.addSwitch({"invert", "Invert", "Mask the background in place of the object"},
                  GOVOS_MEMBER(style.invert));
  table.addSwitch({"post-messages", "Post messages", "Post each frame's box on the bus"},
                  GOVOS_MEMBER(postMessages));
  table.addOther(
      g_param_spec_boxed(
          "stats", "Statistics", "Frames, time for each, and the back end and appearance in use",
          GST_TYPE_STRUCTURE, static_cast<GParamFlags>(G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)),
      nullptr, describeStats);
  addEngineProperties(table);
  addModelProperties(table);
  addObjectProperties(table);
  addSpectralProperties(table);
}

}  // namespace govos
