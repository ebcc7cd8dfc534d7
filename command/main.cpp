extern "C" {
#include <libavutil/parseutils.h>
}

#include <CLI/CLI.hpp>
#include <iostream>

#include "demo/demo.h"
#include "demo/spoiler.h"
#include "eval/evaluate.h"
#include "segment/results.h"
#include "segment/segment.h"

namespace govos {
namespace {

constexpr int kUsageStatus = 2;

constexpr const char* kSegmentExamples = R"(Examples:
  govos segment in.mp4 -o cutout.mkv                    FFV1 with alpha
  govos segment in.mp4 -o cutout.mov --preset quality   ProRes 4444
  govos segment in.mp4 -o blurred.mp4 --background blur
  govos segment in.mp4 -o web.webm --start 1:05 --end 1:10
  govos segment in.mp4 -o dancer.mkv --select 420,260   only the object at that point
  govos segment - -o - --format jsonl                   from a pipe to a pipe
  govos segment frames/ -o masks/ --prior neural/       refine another method's masks
  govos segment /dev/video0 -o boxes.jsonl              until Ctrl-C)";

constexpr const char* kEvaluateExamples = R"(Examples:
  govos eval DAVIS/                                     run the elements
  govos eval DAVIS/ --split 2016/val                    one of its ImageSets
  govos eval DAVIS/ --masks results/                    score results/NAME/00000.png
  govos eval DAVIS/ --method spectral --set lookahead=-1)";

void addElementOptions(CLI::App& command, ElementOptions& options) {
  const auto add = [&](const std::string& property, const char* meaning) {
    return command.add_option("--" + property, options.properties[property], meaning);
  };
  add("preset", "How much work a frame is worth")
      ->check(CLI::IsMember({"fast", "balanced", "quality"}));
  add("method", "Ours, or the paper's")->check(CLI::IsMember({"anchored", "spectral"}));
  add("appearance", "What is known of how things look")
      ->check(CLI::IsMember({"auto", "none", "light", "full"}));
  add("model", "Your own segmentation network, as an ONNX file");
  add("sensitivity", "From 0 to 1, and 0.5 by default: higher confirms more objects")
      ->type_name("NUMBER");
  add("classes", "Keep only these: person, animal, vehicle or other, with commas between")
      ->delimiter('\0')
      ->join(',');
  add("ignore", "Where nothing starts an object: X,Y,W,H or X,Y,X,Y,X,Y..., in pixels or with %")
      ->delimiter('\0')
      ->join(';');
  add("min-area", "Drop smaller specks: pixels, or a share with %");
  add("max-objects", "Keep only so many, the most prominent")->type_name("COUNT");
  add("backend", "What does the arithmetic")
      ->check(CLI::IsMember({"auto", "cpu", "reference", "cuda"}));
  add("inference-provider", "What runs the trunk")
      ->check(CLI::IsMember({"auto", "cpu", "cuda", "openvino"}));
  command.add_option("--forward-flow", options.forwardFlow,
                     "Read flow from .flo files, such as fw/%05d.flo");
  command.add_option("--backward-flow", options.backwardFlow, "The same for the other direction");
  command
      .add_option("--set", options.assignments, "A property: lookahead=0, or govosflow.threads=1")
      ->allow_extra_args(false);
}

void addTime(CLI::App& command, const std::string& flag, std::int64_t& time, const char* meaning) {
  const auto read = [flag, &time](const std::string& text) {
    std::int64_t microseconds = 0;
    if (av_parse_time(&microseconds, text.c_str(), 1) < 0 || microseconds < 0 ||
        microseconds > TimeSpan::kEndless / 2000) {
      throw CLI::ValidationError(flag, "\"" + text + "\" is not SECONDS or [HH:]MM:SS");
    }
    time = 1000 * microseconds;
  };
  command.add_option_function<std::string>(flag, read, meaning)->type_name("TIME");
}

void addNetworkOptions(CLI::App& command, NetworkOptions& options) {
  command
      .add_option("--timeout", options.timeout,
                  "Give up a server after so many seconds of silence, or never with 0")
      ->check(CLI::Range(0.0, 1e6))
      ->capture_default_str();
  CLI::Option* authority =
      command.add_option("--ca-file", options.caFile, "Trust the certificates in this PEM file");
  command.add_flag("--insecure", options.insecure, "Take a server's certificate unchecked")
      ->excludes(authority);
}

CLI::App* addSegment(CLI::App& app, SegmentOptions& options) {
  CLI::App& command = *app.add_subcommand("segment", "Cut the moving objects out of a video");
  command
      .add_option("INPUT", options.input, "A video, a folder of pictures, a URI, a camera, or -")
      ->required();
  command
      .add_option("-o,--output", options.output,
                  "A .mkv, .mov, .mp4, .webm, .gif or .jsonl file, a folder for PNG masks, or -")
      ->required();
  command.add_option("--format", options.format, "What to write, whatever the output's name")
      ->check(CLI::IsMember(formatNames()));
  addTime(command, "--start", options.span.start, "Leave out what comes before this time");
  addTime(command, "--end", options.span.end, "Leave out what comes from this time on");
  addElementOptions(command, options.elements);
  command.add_option("--prior", options.priors, "Another method's masks: a folder or a video")
      ->allow_extra_args(false);
  command.add_option("--background", options.background, "For .mp4: blur, #RRGGBB or a picture");
  command
      .add_option("--fps", options.rate, "The frame rate of pictures, or of a stream without times")
      ->check(CLI::Range(0.01, 1000.0))
      ->default_str("24");
  command.add_option("--select", options.select,
                     "One object alone: X,Y or X,Y,W,H or MASK.png, and maybe @SECONDS");
  command.add_flag("--count", options.count,
                   "At the end, print each object's class, and where it was first and last seen");
  addNetworkOptions(command, options.network);
  CLI::Option* labels = command.add_flag(
      "--labels", options.labels, "Write each object's label to the folder, as DAVIS 2017 does");
  command.add_flag("--soft", options.soft, "Keep PNG masks soft, in place of 0 and 255")
      ->excludes(labels);
  command
      .add_flag("--cutouts", options.cutouts, "Write RGBA pictures to the folder, and not masks")
      ->excludes(labels);
  command.add_flag("--erase-background", options.erase, "Make the picture black where alpha is 0");
  CLI::Option* force = command.add_flag("-f,--force", options.force, "Overwrite the output");
  command.add_flag("--skip-existing", options.skipExisting, "Do nothing if the output exists")
      ->excludes(force);
  command.footer(kSegmentExamples);
  return &command;
}

CLI::App* addEvaluate(CLI::App& app, EvaluateOptions& options) {
  CLI::App& command =
      *app.add_subcommand("eval", "Score the elements, or stored masks, on data sets");
  command.add_option("DATASET", options.datasets, "The folder of each")->required();
  CLI::Option* sequences =
      command.add_option("--sequences", options.sequences, "Only these, with commas between")
          ->delimiter(',')
          ->allow_extra_args(false);
  command.add_option("--split", options.split, "Only those that ImageSets lists: val, or 2016/val")
      ->excludes(sequences);
  CLI::Option* masks =
      command.add_option("--masks", options.masks, "Score the masks in this folder");
  addElementOptions(command, options.elements);
  CLI::Option* prior = command.add_option("--prior", options.priors, "A folder of masks to refine")
                           ->allow_extra_args(false)
                           ->excludes(masks);
  command
      .add_option("--spoil-every", options.spoilEvery,
                  "Blank or shift every so-manyth mask or prior")
      ->check(CLI::PositiveNumber);
  CLI::Option* flicker =
      command.add_flag("--flicker", options.flicker, "Also compare each mask with the one before")
          ->excludes(masks);
  std::vector<std::string> transforms = spoilerNames();
  transforms.insert(transforms.begin(),
                    {"mirror", "upright", "1080p", "5fps", "2fps", "1fps", "240fps"});
  CLI::Option* transform =
      command.add_option("--transform", options.transform, "Change the clips first")
          ->check(CLI::IsMember(transforms))
          ->excludes(masks, prior, flicker);
  command.add_flag("--tracks", options.tracks, "Also score each object's whole track")
      ->excludes(transform);
  command
      .add_flag("--confidence", options.confidence,
                "Also give the confidence of poor frames and of good ones")
      ->excludes(masks);
  command.add_option("--select", options.select, "Choose the first true box or mask")
      ->check(CLI::IsMember({"box", "mask"}))
      ->excludes(masks, transform);
  command.footer(kEvaluateExamples);
  return &command;
}

int run(int argc, char** argv) {
  CLI::App app("Cuts the moving objects out of a video, with no prompt.", "govos");
  app.set_version_flag("--version", "govos " GOVOS_VERSION);
  app.require_subcommand(1);
  app.footer(kSegmentExamples);
  SegmentOptions segmentOptions;
  EvaluateOptions evaluateOptions;
  const CLI::App* segmenting = addSegment(app, segmentOptions);
  const CLI::App* evaluating = addEvaluate(app, evaluateOptions);
  CLI::App* demo = app.add_subcommand("demo", "Write a generated clip to try it on");
  demo->add_option("-o,--output", segmentOptions.output, "An .mp4 file")->required();
  demo->add_flag("-f,--force", segmentOptions.force, "Overwrite it");
  demo->footer("");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    std::ostringstream complaint;
    const int status = app.exit(error, std::cout, complaint);
    std::cerr << withoutPasswords(complaint.str());
    return status == 0 ? 0 : kUsageStatus;
  }

  initGStreamer();
  if (segmenting->parsed()) return segment(segmentOptions);
  if (evaluating->parsed()) {
    evaluate(evaluateOptions, std::cout);
  } else {
    writeDemo(segmentOptions.output, segmentOptions.force);
  }
  return 0;
}

}  // namespace
}  // namespace govos

int main(int argc, char** argv) {
  try {
    const int status = govos::run(argc, argv);
    govos::printWarnings();
    return status;
  } catch (const std::exception& error) {
    std::cerr << "govos: " << govos::withoutPasswords(error.what()) << '\n';
    return 1;
  }
}
