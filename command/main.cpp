#include <CLI/CLI.hpp>
#include <iostream>

#include "demo/demo.h"
#include "demo/spoiler.h"
#include "eval/evaluate.h"
#include "flags.h"
#include "scan/scan.h"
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
  govos segment in.mp4 -o masks/ -o objects.jpg         several results in one pass
  govos segment in.mp4 -o private.mp4 --hide pixelate
  govos segment in.mp4 --line door:10%,50%,90%,50%      count what crosses it
  govos segment - -o - --format jsonl                   from a pipe to a pipe
  govos segment frames/ -o masks/ --prior neural/       refine another method's masks
  govos segment /dev/video0 -o boxes.jsonl              until Ctrl-C)";

constexpr const char* kScanExamples = R"(Examples:
  govos scan recordings/                                a line for each event
  govos scan monday.mp4 tuesday.mp4 -o events/          with clips, and events/index.html
  govos scan door.mp4 --classes person --format jsonl)";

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
  CLI::Option* output =
      command
          .add_option(
              "-o,--output", options.outputs,
              "A video (.mkv, .mov, .mp4, .webm, .gif), tracks (.jsonl, .txt, .json), a sheet "
              "of the objects (.jpg, .png), a folder for PNG masks, or -. It may be repeated")
          ->check(notEmpty())
          ->allow_extra_args(false);
  command.add_option("--format", options.format, "What to write, whatever the output's name")
      ->check(CLI::IsMember(formatNames()));
  addTime(command, "--start", options.span.start, "Leave out what comes before this time");
  addTime(command, "--end", options.span.end, "Leave out what comes from this time on");
  addElementOptions(command, options.elements);
  command.add_option("--prior", options.priors, "Another method's masks: a folder or a video")
      ->check(notEmpty())
      ->allow_extra_args(false);
  CLI::Option* background = command
                                .add_option("--background", options.background,
                                            "For .mp4: blur, a colour's name, #RRGGBB or a picture")
                                ->check(notEmpty());
  addRate(command, "--fps", options.rate,
          "The frame rate of pictures, or of a stream without times")
      ->default_str("24");
  command
      .add_option("--select", options.select,
                  "These objects alone: X,Y or X,Y,W,H or MASK.png, maybe with also or not before "
                  "it and @SECONDS after")
      ->check(notEmpty())
      ->allow_extra_args(false);
  for (const auto& [flag, meaning] : {std::pair("keep", "Only the objects with these ids: 3,5"),
                                      {"drop", "All objects but those with these ids"}}) {
    command.add_option(std::string("--") + flag, options.elements.properties[flag], meaning)
        ->check(notEmpty())
        ->delimiter('\0')
        ->join(',')
        ->type_name("IDS");
  }
  CLI::Option* split = command.add_flag("--split-objects", options.splitObjects,
                                        "Write a result for each object, with its id in the name");
  CLI::Option* line =
      command
          .add_option("--line", options.elements.properties["lines"],
                      "Count what crosses this line, and print the totals: NAME:X,Y,X,Y")
          ->check(notEmpty())
          ->delimiter('\0')
          ->join(';');
  CLI::Option* hide =
      command.add_option("--hide", options.hide, "Hide the objects, and keep the scene")
          ->check(CLI::IsMember({"pixelate", "blur", "fill"}))
          ->excludes(background, split);
  CLI::Option* count = command.add_flag(
      "--count", options.count,
      "At the end, print each object's class, and where it was first and last seen");
  addNetworkOptions(command, options.network);
  CLI::Option* labels = command.add_flag(
      "--labels", options.labels, "Write each object's label to the folder, as DAVIS 2017 does");
  command.add_flag("--soft", options.soft, "Keep PNG masks soft, in place of 0 and 255")
      ->excludes(labels);
  command
      .add_flag("--cutouts", options.cutouts, "Write RGBA pictures to the folder, and not masks")
      ->excludes(labels);
  command.add_flag("--erase-background", options.erase, "Make the picture black where alpha is 0")
      ->excludes(hide);
  CLI::Option* force = command.add_flag("-f,--force", options.force, "Overwrite the output");
  command.add_flag("--skip-existing", options.skipExisting, "Do nothing if the output exists")
      ->excludes(force, split);
  command.callback([=] {
    if (output->empty() && count->empty() && line->empty()) throw CLI::RequiredError("--output");
  });
  command.footer(kSegmentExamples);
  return &command;
}

CLI::App* addScan(CLI::App& app, ScanOptions& options) {
  CLI::App& command = *app.add_subcommand("scan", "Find the events in recordings");
  command.add_option("INPUT", options.inputs, "Videos, or folders of them")
      ->check(notEmpty())
      ->required();
  command
      .add_option("-o,--output", options.folder,
                  "A folder for a clip and a picture of each event, and a page that shows them")
      ->check(notEmpty());
  command.add_option("--format", options.format, "How to print the events")
      ->check(CLI::IsMember({"text", "jsonl"}));
  addTime(command, "--before", options.times.before,
          "Start each event so many seconds early (0.5)");
  addTime(command, "--after", options.times.after, "End each event so many seconds late (0.5)");
  addTime(command, "--gap", options.times.gap,
          "A pause of fewer seconds does not end an event (2)");
  addRate(command, "--rate", options.lookingRate, "Look at so many frames a second")
      ->default_str("5");
  addRate(command, "--fps", options.rate,
          "The frame rate of pictures, or of a stream without times")
      ->default_str("24");
  addElementOptions(command, options.elements);
  addNetworkOptions(command, options.network);
  command.add_flag("-f,--force", options.force, "Write into a folder that is not empty");
  command.footer(kScanExamples);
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
  ScanOptions scanOptions;
  EvaluateOptions evaluateOptions;
  const CLI::App* segmenting = addSegment(app, segmentOptions);
  const CLI::App* scanning = addScan(app, scanOptions);
  const CLI::App* evaluating = addEvaluate(app, evaluateOptions);
  CLI::App* demo = app.add_subcommand("demo", "Write a generated clip to try it on");
  std::string demoFile;
  demo->add_option("-o,--output", demoFile, "An .mp4 file")->required();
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
  if (scanning->parsed()) return scan(scanOptions, std::cout);
  if (evaluating->parsed()) {
    evaluate(evaluateOptions, std::cout);
  } else {
    writeDemo(demoFile, segmentOptions.force);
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
    std::cerr << "govos: " << govos::printable(govos::withoutPasswords(error.what())) << '\n';
    return 1;
  }
}
