#include <CLI/CLI.hpp>
#include <iostream>

#include "demo/demo.h"
#include "demo/spoiler.h"
#include "eval/evaluate.h"
#include "flags.h"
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

CLI::App* addSegment(CLI::App& app, SegmentOptions& options) {
  CLI::App& command = *app.add_subcommand("segment", "Cut the moving objects out of a video");
  command
      .add_option("INPUT", options.input, "A video, a folder of pictures, a URI, a camera, or -")
      ->check(notEmpty())
      ->required();
  command
      .add_option("-o,--output", options.output,
                  "A .mkv, .mov, .mp4, .webm, .gif or .jsonl file, a folder for PNG masks, or -")
      ->check(notEmpty())
      ->required();
  command.add_option("--format", options.format, "What to write, whatever the output's name")
      ->check(CLI::IsMember(formatNames()));
  addTime(command, "--start", options.span.start, "Leave out what comes before this time");
  addTime(command, "--end", options.span.end, "Leave out what comes from this time on");
  addElementOptions(command, options.elements);
  command.add_option("--prior", options.priors, "Another method's masks: a folder or a video")
      ->check(notEmpty())
      ->allow_extra_args(false);
  command
      .add_option("--background", options.background,
                  "For .mp4: blur, a colour's name, #RRGGBB or a picture")
      ->check(notEmpty());
  addRate(command, options.rate, "The frame rate of pictures, or of a stream without times")
      ->default_str("24");
  command
      .add_option("--select", options.select,
                  "These objects alone: X,Y or X,Y,W,H or MASK.png, maybe with also or not before "
                  "it and @SECONDS after")
      ->check(notEmpty())
      ->allow_extra_args(false);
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
    if (!std::cout.flush()) throw govos::Error("Cannot write to the standard output.");
    govos::printWarnings();
    return status;
  } catch (const std::exception& error) {
    std::cerr << "govos: " << govos::withoutPasswords(error.what()) << '\n';
    return 1;
  }
}
